SELECT document_id, category, CAST(dense_rank() OVER (ORDER BY category) AS INTEGER) AS category_number
FROM (SELECT DISTINCT document_id, category FROM document_labels WHERE relevance > 0)
