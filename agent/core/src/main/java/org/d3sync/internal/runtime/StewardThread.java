package org.d3sync.internal.runtime;

import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.d3sync.internal.node.NodeMonitor;
import org.d3sync.internal.steering.Steward;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Steps a real node's {@link Steward}. */
final class StewardThread implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StewardThread.class);
  private static final long STEP_MILLIS = 125;

  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread own = new Thread(task, "d3sync-steward");
            own.setDaemon(true);
            return own;
          });

  @SuppressWarnings("FutureReturnValueIgnored") // It logs its faults, and ends with the thread.
  StewardThread(Steward steward, NodeMonitor monitor) {
    thread.scheduleWithFixedDelay(
        () -> {
          try {
            steward.step(monitor.status());
          } catch (RuntimeException bug) {
            LOG.error("a change of the network's settings has met a fault", bug);
          }
        },
        0,
        STEP_MILLIS,
        TimeUnit.MILLISECONDS);
  }

  @Override
  public void close() {
    thread.shutdown();
  }
}
