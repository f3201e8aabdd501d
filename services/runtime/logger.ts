import { destination, type Logger, pino } from 'pino';

/** JSON lines on standard error. They are written in batches, since each write is a system call. */
export function createLogger(level: string, batchBytes = 8192): Logger {
  const stream = destination({
    fd: 2,
    sync: true,
    minLength: batchBytes,
    periodicFlush: batchBytes > 0 ? 100 : 0,
  });
  if (batchBytes > 0) process.on('exit', () => stream.flushSync());
  return pino({ level, formatters: { level: (label) => ({ level: label }) } }, stream);
}

/** Node would print a library's warnings as plain text, among the JSON lines. */
export function logWarnings(logger: Logger): void {
  process
    .removeAllListeners('warning')
    .on('warning', ({ name, message }) => logger.warn({ name }, message));
}
