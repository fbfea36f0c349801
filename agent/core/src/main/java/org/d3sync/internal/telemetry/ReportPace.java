package org.d3sync.internal.telemetry;

import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.transport.Transport;

/**
 * How often nodes may report to a gateway. All reports may cross one relay, so the pace is set for
 * that one.
 */
final class ReportPace {
  /** What a node assumes until a gateway has told it otherwise. */
  static final int ASSUMED_NODES = 8;

  private static final int MAX_SECONDS = 3600;
  private static final int MIN_SECONDS = 2;
  private static final int MIN_FRAMES = 4;

  /** Of the band's allowance, and of all time where that is less. */
  private static final double SHARE_OF_ALLOWANCE = 0.15;

  private static final double SHARE_OF_TIME = 0.02;

  /** Acknowledgements and repeats come on top of the packets themselves. */
  private static final double OVERHEAD = 1.6;

  private static final int USUAL_REPORT_BYTES = 100;

  private ReportPace() {}

  static int seconds(NodeConfig config, long frameNanos, int nodes) {
    int room = Transport.fragmentBytes(config.packetBytes());
    int packets = (USUAL_REPORT_BYTES + room - 1) / room;
    RadioTiming timing =
        config
            .radio()
            .timing(config.radio().maxPayloadBytes() - Math.max(0, room - USUAL_REPORT_BYTES));
    double reportNanos = OVERHEAD * packets * (double) (timing.loadNanos() + timing.airtimeNanos());
    double share = Math.min(SHARE_OF_TIME, SHARE_OF_ALLOWANCE * config.airtime().dutyShare());
    double nanos = Math.max(MIN_FRAMES * (double) frameNanos, nodes * reportNanos / share);
    return (int) Math.max(MIN_SECONDS, Math.min(MAX_SECONDS, Math.ceil(nanos / 1e9)));
  }
}
