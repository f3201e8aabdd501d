WITH categories AS (
  SELECT category_number, category, count(*) AS with_category
  FROM numbered_labels
  GROUP BY category_number, category
),
terms AS (SELECT term_id, count(*) AS with_term FROM document_terms GROUP BY term_id),
scored AS (
  SELECT category, term_id, with_both / (with_category + with_term - with_both) AS jaccard
  FROM term_category_counts JOIN categories USING (category_number) JOIN terms USING (term_id)
)
SELECT category, stem, jaccard
FROM scored LEFT JOIN stems USING (term_id)
WHERE round(jaccard, 9) >= round(:minJaccard, 9)
ORDER BY category, stem NULLS LAST, term_id
