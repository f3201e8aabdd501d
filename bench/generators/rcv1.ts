import type { Generator } from './generate.js';

const TERMS = 47_236;
const COMMON_TERMS = 8_000;
const CATEGORIES = 103;
const PARTS = ['train', 'test_pt0', 'test_pt1', 'test_pt2', 'test_pt3'];
const SPACED = `DELIMITER ' ', HEADER false`;

/**
 * 804,414 documents with about 61 M term entries and 2.6 M labels. Terms and categories follow
 * Zipf's law, and a document's rarer terms and further labels go with its first category.
 */
export const rcv1: Generator = {
  name: 'rcv1',
  sql(scale, to) {
    const documents = Math.round(804_414 * scale);
    const vectors = PARTS.map((part, index) => {
      const [start, end] = [index, index + 1].map((at) =>
        Math.round((documents * at) / PARTS.length),
      );
      return `COPY (
        SELECT id || '  ' || array_to_string(list_transform(list_sort(list_distinct(terms)),
          lambda term: term || ':0.0' || (100000000000000 + (hash(term + id) >> 15))), ' ')
        FROM (
          SELECT id, list_transform(
            list_transform(range(size), lambda draw: zipf(id * 1000 + draw, 'term', ${TERMS}, 12)),
            -- Multiplying scatters the common terms over the ids, which are alphabetical.
            lambda rank: 1 + 7919 * (CASE WHEN rank < ${COMMON_TERMS} THEN rank
              ELSE ${COMMON_TERMS} + ((rank - ${COMMON_TERMS}) // 8 + topic * 380) % ${TERMS - COMMON_TERMS} END) % ${TERMS}) AS terms
          FROM documents WHERE id - 2286 >= ${start} AND id - 2286 < ${end})
      ) ${to(`lyrl2004_vectors_${part}.dat`, `DELIMITER '|', HEADER false`)};`;
    });
    return `
      CREATE TABLE documents AS
      SELECT 2286 + i AS id, zipf(id * 10, 'category', ${CATEGORIES}, 1.2) AS topic,
        least(900, 12 - 69.5 * ln(1 - uniform(i, 'length')))::BIGINT AS size
      FROM range(${documents}) AS rows(i);
      ${vectors.join('\n')}
      COPY (
        SELECT 'C' || unnest(list_sort(list_distinct(list_transform(range(2 + zipf(id, 'labels', 6, 0.8)),
          lambda draw: CASE WHEN draw = 1 THEN topic % 4 ELSE (topic + draw) % ${CATEGORIES} END)))), id, 1
        FROM documents
      ) ${to('rcv1-v2.topics.qrels', SPACED)};
      COPY (
        SELECT 'stem' || i, i, 1 + 9 * uniform(i, 'idf') FROM range(1, ${TERMS + 1}) AS rows(i)
      ) ${to('stem.termid.idf.map.txt', SPACED)};`;
  },
};
