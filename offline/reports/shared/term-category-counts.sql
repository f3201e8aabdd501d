SELECT category_number, term_id, count(*) AS with_both
FROM document_terms JOIN numbered_labels USING (document_id)
GROUP BY category_number, term_id
