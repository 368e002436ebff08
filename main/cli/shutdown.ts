/** Calls `stop` once, on Ctrl+C, on termination, or when the launcher that started this process has been killed. */
export function onShutdown(stop: () => unknown): void {
  let stopping = false;
  const once = (): void => {
    if (!stopping) stop();
    stopping = true;
  };
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, once);
  const launcher = Number(process.env.CARDBENCH_LAUNCHER_PID);
  if (launcher) setInterval(() => process.ppid !== launcher && once(), 100).unref();
}
