import { integerColumn, numberColumn, textColumn } from './columns.js';
import type { ColumnSpec, DerivedTable, FileTable, Layout } from './layout.js';

const documentId: ColumnSpec = {
  name: 'document_id',
  type: 'id',
  label: 'document',
  headers: ['documentid'],
};

const termId: ColumnSpec = { ...integerColumn('term_id', 'termid'), nullable: false };

const vectors: FileTable = {
  file: /^lyrl2004_vectors_.*\.dat$/,
  spaced: true,
  inParts: true,
  key: 'document_id',
  columns: [
    documentId,
    { name: 'terms', type: 'terms', label: 'vector', headers: [], nullable: true },
  ],
};

const termsOfVectors: DerivedTable = {
  needs: ['document_vectors'],
  sql: 'SELECT document_id, unnest(terms) AS term_id FROM document_vectors',
};

const labels: FileTable = {
  file: /\.qrels$|^document_labels\.parquet$/,
  spaced: true,
  inParts: true,
  columns: [
    { ...textColumn('category', 'category'), nullable: false },
    documentId,
    { ...integerColumn('relevance', 'relevance'), nullable: false },
  ],
};

const stems: FileTable = {
  file: /^(stem\.termid\.idf\.map\.txt|stems\.parquet)$/,
  spaced: true,
  key: 'term_id',
  columns: [{ ...textColumn('stem', 'stem'), nullable: false }, termId, numberColumn('idf', 'idf')],
};

const tables = {
  document_terms: [
    termsOfVectors,
    { file: /^document_terms\.parquet$/, columns: [documentId, termId] },
  ],
  document_labels: [labels],
  stems: [stems],
  // A step on the way to `document_terms`.
  document_vectors: [vectors],
};

/** Labelled documents, as RCV1-v2 is published. */
export const documentsLayout: Layout = { mainTables: Object.keys(tables), tables, steps: ['document_vectors'] };
