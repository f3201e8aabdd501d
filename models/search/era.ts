/** "80s", "1980's" or a year that is not in brackets, where it would belong to a title. */
const TIME = /(?<![\w(])(?:(19|20)?(\d)0['’]?s|((?:19|20)\d\d))(?![\w)])/gi;
/** "In her 30s" is an age. */
const AGE = /\b(his|her|their|my|your)\s+((early|mid|late)[\s-]+)?$/i;

/** The years from the first to the last that a query names, if it names any. */
export function eraIn(query: string): { from: number; to: number } | undefined {
  const years = [...query.matchAll(TIME)].flatMap(({ 1: century, 2: decade, 3: year, index }) => {
    if (year) return Number(year);
    if (!century && AGE.test(query.slice(Math.max(index - 20, 0), index))) return [];
    const first = Number(`${century ?? (Number(decade) < 3 ? 20 : 19)}${decade}0`);
    return [first, first + 9];
  });
  return years.length > 0 ? { from: Math.min(...years), to: Math.max(...years) } : undefined;
}
