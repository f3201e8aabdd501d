import { z } from 'zod';
import { reportPage } from '../../../models/reports/stored-report.js';
import { LIMITS } from '../limits.js';
import { route } from '../route.js';
import { queryNumber } from '../schemas/common.js';

const paging = z.strictObject({
  limit: queryNumber(0, LIMITS.pageItems).default(100),
  offset: queryNumber(0).default(0),
});

export const reportRoutes = [
  route({
    method: 'get',
    path: '/reports',
    name: 'listReports',
    summary: 'The reports that training stored with this model',
    input: paging,
    output: z.object({
      reports: z.array(
        z.object({
          name: z.string(),
          description: z.string(),
          columns: z.array(z.string()),
          total: z.int().describe('Its number of rows'),
        }),
      ),
    }),
    handle: ({ offset, limit }, { model }) => ({
      reports: model.reports
        .slice(offset, offset + limit)
        .map(({ name, description, columns, total }) => ({ name, description, columns, total })),
    }),
  }),
  route({
    method: 'get',
    path: '/reports/:name',
    name: 'getReport',
    summary: 'A page of a stored report, which changes only at the next training',
    input: paging,
    output: z.object({ total: z.int(), rows: z.array(z.record(z.string(), z.unknown())) }),
    refusals: [404],
    handle: ({ offset, limit }, { model, request }) =>
      reportPage(model.reports, String(request.params.name), offset, limit),
  }),
];
