import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { ScratchFolder } from '../../common/scratch-folder.js';

const LOOPBACK = '127.0.0.1';
/** A master or a worker only keeps books, so it needs no optimising compiler. */
const DAEMON_FLAGS = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Dspark.master.rest.enabled=false';

export interface SparkCluster extends AsyncDisposable {
  readonly master: string;
  /** Settings that keep an application on loopback, and its files in the cluster's folder. */
  readonly conf: readonly string[];
  /** The master's own account of its workers and applications. */
  status(): Promise<MasterStatus>;
  /** Gives the worker no time to tidy up. Its executor ends with it. */
  killWorker(): Promise<void>;
}

interface MasterStatus {
  readonly aliveworkers: number;
  readonly activeapps: readonly object[];
}

/** A standalone master and workers of one core each, as processes on loopback. */
export async function startSparkCluster(
  executorMemory: string,
  workers = 2,
): Promise<SparkCluster> {
  process.env.SPARK_LOCAL_IP = LOOPBACK;
  const folder = new ScratchFolder();
  const daemons: ChildProcess[] = [];
  const stop = async (daemon: ChildProcess, signal?: NodeJS.Signals): Promise<unknown> =>
    daemon.kill(signal) && once(daemon, 'exit');
  const start = (role: string, args: string[], ...signs: RegExp[]): Promise<string[]> => {
    const address = ['--host', LOOPBACK, '--port', '0', '--webui-port', '0'];
    const daemon = spawn('spark-class', [`org.apache.spark.deploy.${role}`, ...address, ...args], {
      stdio: ['ignore', 'ignore', 'pipe'],
      env: { ...process.env, SPARK_DAEMON_JAVA_OPTS: DAEMON_FLAGS, SPARK_LOCAL_DIRS: folder.path },
    });
    daemons.push(daemon);
    const log = createInterface(daemon.stderr);
    const printed = (sign: RegExp): Promise<string> =>
      new Promise((resolve, reject) => {
        log.on('line', (line) => sign.test(line) && resolve(sign.exec(line)?.[0] ?? ''));
        daemon.on('error', reject).on('exit', () => reject(new Error(`Spark's ${role} ended.`)));
      });
    return Promise.all(signs.map(printed));
  };
  const dispose = async (): Promise<void> => {
    await Promise.all(daemons.map((daemon) => stop(daemon)));
    folder.remove();
  };

  try {
    const [master, page] = await start(
      'master.Master',
      [],
      /spark:\/\/\S+:\d+/,
      /http:\/\/\S+:\d+/,
    );
    const resources = ['--cores', '1', '--memory', executorMemory];
    await Promise.all(
      Array.from({ length: workers }, () =>
        start(
          'worker.Worker',
          [...resources, '--work-dir', folder.newPath(), master],
          /Successfully registered/,
        ),
      ),
    );
    return {
      master,
      conf: [
        `spark.driver.host=${LOOPBACK}`,
        'spark.ui.enabled=false',
        `spark.executor.memory=${executorMemory}`,
        `spark.sql.warehouse.dir=${folder.newPath()}`,
        `spark.hadoop.javax.jdo.option.ConnectionURL=jdbc:derby:${folder.newPath()};create=true`,
      ],
      status: async () => (await (await fetch(`${page}/json/`)).json()) as MasterStatus,
      killWorker: async () => void (await stop(daemons[daemons.length - 1], 'SIGKILL')),
      [Symbol.asyncDispose]: dispose,
    };
  } catch (error) {
    await dispose();
    throw error;
  }
}
