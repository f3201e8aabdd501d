import { BaseSequencer, type TestSpecification } from 'vitest/node';

/**
 * Starts these files first, in this order. With no earlier run to go by, Vitest orders files by
 * size, so a short file of slow tests would end the run alone, with the other cores idle.
 */
export const slowFirst = (...endings: string[]) =>
  class extends BaseSequencer {
    override async sort(files: TestSpecification[]) {
      const rank = ({ moduleId }: TestSpecification) => {
        const index = endings.findIndex((ending) => moduleId.endsWith(ending));
        return index < 0 ? endings.length : index;
      };
      return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
    }
  };
