WITH labels AS (
  SELECT DISTINCT document_id, category FROM document_labels WHERE relevance > 0
),
-- The join below gives three rows for each term entry, and numbers group faster than names.
categories AS (
  SELECT category, count(*) AS with_category,
    CAST(row_number() OVER (ORDER BY category) AS INTEGER) AS category_number
  FROM labels
  GROUP BY category
),
terms AS (SELECT term_id, count(*) AS with_term FROM document_terms GROUP BY term_id),
pairs AS (
  SELECT category_number, term_id, count(*) AS with_both
  FROM document_terms
  JOIN (SELECT document_id, category_number FROM labels JOIN categories USING (category)) USING (document_id)
  GROUP BY category_number, term_id
),
scored AS (
  SELECT category, term_id, with_both / (with_category + with_term - with_both) AS jaccard
  FROM pairs JOIN categories USING (category_number) JOIN terms USING (term_id)
)
SELECT category, stem, jaccard
FROM scored LEFT JOIN stems USING (term_id)
WHERE round(jaccard, 9) >= round(:minJaccard, 9)
ORDER BY category, stem NULLS LAST, term_id
