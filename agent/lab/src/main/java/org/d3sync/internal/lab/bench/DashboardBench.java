package org.d3sync.internal.lab.bench;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.HdrHistogram.Histogram;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.lab.broker.EmbeddedBroker;
import org.d3sync.internal.lab.dashboard.Dashboard;
import org.d3sync.internal.lab.dashboard.Exposure;

/**
 * Loads a dashboard with synthetic nodes and reads its event stream as a page does. Broker, nodes
 * and reader share its JVM, so the heap is an upper bound on the dashboard's own.
 */
public final class DashboardBench implements AutoCloseable {
  public static final int WARM_UP_SECONDS = 10;

  private static final long SAMPLE_MILLIS = 20;
  private static final int HEAP_SAMPLES = 20;
  private static final int LEAST_SECONDS_PER_HEAP_SAMPLE = 5;
  private static final Pattern STAMP = Pattern.compile("\"beacons_skipped\":(\\d+)");

  private final int nodes;
  private final EmbeddedBroker broker = EmbeddedBroker.start(0);
  private final Dashboard dashboard =
      Dashboard.start(MqttSettings.anonymous(broker.url()), Exposure.loopback(0), null);
  private volatile long oldestShownMillis;

  public DashboardBench(int nodes) {
    this.nodes = nodes;
  }

  public URI url() {
    return dashboard.url();
  }

  /**
   * Measures for this long after the warm-up, and calls {@code progress} for each second. The lag
   * is the age of the oldest state that was due but is not in the stream yet.
   */
  public Row run(int seconds, Runnable progress) throws InterruptedException {
    dashboard.client().awaitFirstAttempt();
    try (SyntheticNodes load = new SyntheticNodes(broker.url(), nodes)) {
      oldestShownMillis = System.currentTimeMillis();
      Thread reader = new Thread(this::readStream, "stream reader");
      reader.setDaemon(true);
      reader.start();
      TimeUnit.SECONDS.sleep(WARM_UP_SECONDS);
      Histogram lags = new Histogram(3);
      List<Row> samples = new ArrayList<>();
      int step = Math.max(LEAST_SECONDS_PER_HEAP_SAMPLE, seconds / HEAP_SAMPLES);
      long startMillis = System.currentTimeMillis();
      long worstMillis = 0;
      for (int elapsed = 1; elapsed <= seconds; elapsed++) {
        worstMillis = Math.max(worstMillis, watchLag(lags, startMillis + 1000L * elapsed));
        progress.run();
        if (elapsed % step == 0 || elapsed == seconds) {
          samples.add(
              new Row()
                  .with("seconds", elapsed)
                  .with("heap_bytes", Heap.liveBytes())
                  .with("lag_max_ms", worstMillis));
          worstMillis = 0;
        }
      }
      return new Row()
          .with("nodes", nodes)
          .with("seconds", seconds)
          .with("lag_median_ms", lags.getValueAtPercentile(50))
          .with("lag_p99_ms", lags.getValueAtPercentile(99))
          .with("lag_max_ms", lags.getMaxValue())
          .with("messages_unsent", load.unsent())
          .with("samples", samples);
    }
  }

  private long watchLag(Histogram lags, long endMillis) throws InterruptedException {
    long worstMillis = 0;
    do {
      long nextDueMillis = oldestShownMillis + SyntheticNodes.PERIOD_MILLIS;
      long lagMillis = Math.max(0, System.currentTimeMillis() - nextDueMillis);
      lags.recordValue(lagMillis);
      worstMillis = Math.max(worstMillis, lagMillis);
      Thread.sleep(SAMPLE_MILLIS);
    } while (System.currentTimeMillis() < endMillis);
    return worstMillis;
  }

  private void readStream() {
    try (BufferedReader lines =
        new BufferedReader(
            new InputStreamReader(
                url().resolve("api/stream").toURL().openStream(), StandardCharsets.UTF_8))) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        LongSummaryStatistics stamps =
            STAMP
                .matcher(line)
                .results()
                .mapToLong(each -> Long.parseLong(each.group(1)))
                .summaryStatistics();
        if (stamps.getCount() == nodes) {
          oldestShownMillis = stamps.getMin();
        }
      }
    } catch (IOException ended) {
      // Before the end, this shows as a lag that keeps growing.
    }
  }

  @Override
  public void close() {
    dashboard.close();
    broker.close();
  }
}
