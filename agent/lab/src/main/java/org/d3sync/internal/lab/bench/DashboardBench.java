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
import java.util.function.Consumer;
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

  /**
   * The heap at one moment.
   *
   * @param worstLagMillis since the sample before
   */
  public record Sample(int seconds, long heapBytes, long worstLagMillis) {}

  /**
   * The lag is the age of the oldest state that was due but is not in the stream yet.
   *
   * @param unsent states that the nodes could not hand to the broker
   */
  public record Result(
      long medianLagMillis,
      long p99LagMillis,
      long worstLagMillis,
      long unsent,
      List<Sample> samples) {}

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

  /** Measures for this long after the warm-up, and tells of each sample as it is taken. */
  public Result run(int seconds, Consumer<Sample> progress) throws InterruptedException {
    dashboard.client().awaitFirstAttempt();
    try (SyntheticNodes load = new SyntheticNodes(broker.url(), nodes)) {
      oldestShownMillis = System.currentTimeMillis();
      Thread reader = new Thread(this::readStream, "stream reader");
      reader.setDaemon(true);
      reader.start();
      TimeUnit.SECONDS.sleep(WARM_UP_SECONDS);
      Histogram lags = new Histogram(3);
      List<Sample> samples = new ArrayList<>();
      int step = Math.max(LEAST_SECONDS_PER_HEAP_SAMPLE, seconds / HEAP_SAMPLES);
      long startMillis = System.currentTimeMillis();
      for (int elapsed = 0; elapsed < seconds; ) {
        elapsed = Math.min(seconds, elapsed + step);
        long worstMillis = watchLag(lags, startMillis + 1000L * elapsed);
        Sample sample = new Sample(elapsed, Heap.liveBytes(), worstMillis);
        samples.add(sample);
        progress.accept(sample);
      }
      return new Result(
          lags.getValueAtPercentile(50),
          lags.getValueAtPercentile(99),
          lags.getMaxValue(),
          load.unsent(),
          samples);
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
