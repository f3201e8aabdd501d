SELECT status,
  CASE status
    WHEN 0 THEN 'under way using engine'
    WHEN 1 THEN 'at anchor'
    WHEN 2 THEN 'not under command'
    WHEN 3 THEN 'restricted manoeuvrability'
    WHEN 4 THEN 'constrained by her draught'
    WHEN 5 THEN 'moored'
    WHEN 6 THEN 'aground'
    WHEN 7 THEN 'engaged in fishing'
    WHEN 8 THEN 'under way sailing'
    WHEN 9 THEN 'reserved for high-speed craft'
    WHEN 10 THEN 'reserved for wing-in-ground craft'
    WHEN 11 THEN 'power-driven vessel towing astern'
    WHEN 12 THEN 'power-driven vessel pushing ahead or towing alongside'
    WHEN 13 THEN 'reserved for future use'
    WHEN 14 THEN 'AIS-SART, MOB-AIS or EPIRB-AIS active'
    WHEN 15 THEN 'undefined'
  END AS meaning,
  count(*) AS positions
FROM checked_positions
WHERE is_valid OR :keepInvalid
GROUP BY status
ORDER BY positions DESC, status NULLS LAST
LIMIT :n
