import { DotReporter, type TestModule } from 'vitest/node';

/** Vitest's dots, and then the seconds of each file, with the time that it took to load. */
export default class FileTimes extends DotReporter {
  override onTestRunEnd(...given: Parameters<DotReporter['onTestRunEnd']>) {
    const secondsOf = (file: TestModule) =>
      (file.diagnostic().collectDuration + file.diagnostic().duration) / 1000;
    this.log();
    for (const file of given[0].toSorted((a, b) => secondsOf(a) - secondsOf(b)))
      this.log(`${secondsOf(file).toFixed(1).padStart(6)} s  ${file.relativeModuleId}`);
    super.onTestRunEnd(...given);
  }
}
