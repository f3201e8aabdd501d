import { expect, it } from 'vitest';
import { readDates } from '../../../models/exports/dates.js';

const MIDNIGHT = Date.UTC(2020, 2, 14) / 1000;

it.each([
  '1584144000',
  '1584144000250',
  '20200314',
  '2020/3/14',
  '14.03.2020',
  '14-Mar-20',
  'March 14, 2020',
  '14/03/2020 0:00',
  '3/14/20, 12:00am',
  '2020-03-14T00:00:00.250Z',
  '2020-03-13T18:30:00-05:30',
  '2020-03-14 02:00:00,5+02',
  '2020-03-14 08:00:00 +0800 CST',
])('reads %s', (cell) => {
  expect(readDates([cell, ''])).toEqual([MIDNIGHT, undefined]);
});

it.each(['Season 2', '1995', '2020-02-30', '2020-13-01', '1969-12-31', '2020-03-14 25:00'])(
  'takes %s for no date',
  (cell) => {
    expect(readDates([cell])).toEqual([NaN]);
  },
);

it('tells day from month by a day over 12, or else by the order of the rows', () => {
  const fourthOfMarch = Date.UTC(2020, 2, 4) / 1000;
  expect(readDates(['04/03/2020', '14/03/2020'])?.[0]).toBe(fourthOfMarch);
  expect(readDates(['3/4/20', '3/9/20', '4/1/20'])?.[0]).toBe(fourthOfMarch);
  expect(readDates(['04/03/2020', '05/03/2020'])).toBeUndefined();
});
