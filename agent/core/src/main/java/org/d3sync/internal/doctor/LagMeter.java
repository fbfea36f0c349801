package org.d3sync.internal.doctor;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.doctor.TestPacket.Kind;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.node.SlotBudget;

/**
 * Measures a modem's lag against a second node, with no common clock.
 *
 * <p>An answer says how long the responder held the question. If both nodes' stamps were right, the
 * round trip would equal that hold. What is left over is the sum of their errors; with both assumed
 * lags added back, it is twice the true lag. Holds are short, so that drift does not count.
 */
public final class LagMeter {
  public static final int MIN_ROUNDS = 3;
  public static final int MAX_ROUNDS = 200;

  private static final int MAX_UNANSWERED_IN_A_ROW = 6;
  private static final long FIRST_QUESTION_NANOS = 600_000_000_000L;

  /** Room for a modem that is much slower than assumed, which is what is being measured. */
  private static final long MARGIN_NANOS = 250_000_000;

  private static final long HOST_SLACK_NANOS = 20_000_000;
  private static final long SEND_TOLERANCE_NANOS = 1_000_000;

  private final RadioSettings settings;
  private final TransmitPolicy policy;
  private final Consumer<String> progress;
  private final long assumedNanos;

  /** How long one packet takes from host to host, with the margin. */
  private final long legNanos;

  /** Throws an {@link InputException} if the radio has no lag to set, or may not send. */
  public LagMeter(RadioSettings settings, TransmitPolicy policy, Consumer<String> progress) {
    if (!(settings.describe().get("lag") instanceof String lag)) {
      throw new InputException(
          "only UART modems have a lag to measure, and %s is none. Run doctor without that flag"
              .formatted(settings.chip()));
    }
    if (policy.refusal() != null) {
      throw new InputException("measuring the lag needs transmissions, but " + policy.refusal());
    }
    this.settings = settings;
    this.policy = policy;
    this.progress = progress;
    assumedNanos =
        lag.startsWith("-") ? -Durations.parseNanos(lag.substring(1)) : Durations.parseNanos(lag);
    legNanos = SlotBudget.of(settings, 0).shortestSlotNanos() + MARGIN_NANOS;
  }

  /**
   * Asks until this many round trips are done, or twice as many were begun.
   *
   * @throws HardwareException if the radio fails, or too few answers come
   */
  public LagResult measure(Board board, int rounds, RandomGenerator random) {
    return withRadio(board, transceiver -> ask(transceiver, rounds, random));
  }

  /**
   * Answers until the last question, or until no more come. Returns the number of answers.
   *
   * @throws HardwareException if the radio fails, or no question comes
   */
  public int respond(Board board) {
    return withRadio(board, this::answer);
  }

  private <T> T withRadio(Board board, Function<TestTransceiver, T> work) {
    Radio radio = settings.open(board);
    try {
      radio.start();
      return work.apply(new TestTransceiver(radio, settings, board.timer(), policy));
    } finally {
      radio.stop();
    }
  }

  private long timeoutNanos() {
    return 4 * legNanos;
  }

  private LagResult ask(TestTransceiver transceiver, int rounds, RandomGenerator random) {
    progress.accept(
        "%d round trips take about %s"
            .formatted(rounds, Durations.rounded(rounds * (transceiver.offNanos + 3 * legNanos))));
    List<Long> samplesNanos = new ArrayList<>();
    int questions = 0;
    int unanswered = 0;
    boolean last = false;
    while (!last && unanswered < MAX_UNANSWERED_IN_A_ROW) {
      // The responder's off time began later than this node's.
      transceiver.idleUntil(transceiver.timer.nowNanos() + transceiver.offNanos + MARGIN_NANOS);
      questions++;
      last = samplesNanos.size() == rounds - 1 || questions == 2 * rounds;
      OptionalLong sample = roundTrip(transceiver, last, random.nextInt(TestPacket.TICKETS));
      sample.ifPresent(samplesNanos::add);
      unanswered = sample.isPresent() ? 0 : unanswered + 1;
      progress.accept(
          "round trip %d: %s"
              .formatted(
                  questions,
                  sample.isPresent() ? Durations.rounded(sample.getAsLong()) : "no answer"));
    }
    if (samplesNanos.size() < Math.max(2, rounds / 2)) {
      throw new HardwareException(
          ("%d of %d questions were answered, which is too few. Start `d3sync doctor"
                  + " --lag-responder` on a second node first, with the same [radio] settings and"
                  + " within reach, and stop the agents on this channel.")
              .formatted(samplesNanos.size(), questions));
    }
    return new LagResult(assumedNanos, List.copyOf(samplesNanos), questions);
  }

  private OptionalLong roundTrip(TestTransceiver transceiver, boolean last, int ticket) {
    long sentNanos =
        transceiver.send(new TestPacket(last ? Kind.LAST_QUESTION : Kind.QUESTION, ticket, 0, 0));
    return transceiver
        .hear(
            sentNanos + timeoutNanos(),
            packet -> packet.kind() == Kind.ANSWER && packet.ticket() == ticket)
        .map(
            answer -> {
              long errorsNanos = answer.startNanos() - sentNanos - answer.packet().holdNanos();
              return OptionalLong.of((errorsNanos + assumedNanos + answer.packet().lagNanos()) / 2);
            })
        .orElse(OptionalLong.empty());
  }

  private int answer(TestTransceiver transceiver) {
    long roundNanos = transceiver.offNanos + timeoutNanos() + legNanos;
    long waitNanos = FIRST_QUESTION_NANOS + roundNanos;
    progress.accept(
        "waiting up to %s for `d3sync doctor --measure-lag` on another node"
            .formatted(Durations.rounded(waitNanos)));
    int answers = 0;
    for (int heard = 0; heard < 2 * MAX_ROUNDS; heard++) {
      Optional<TestTransceiver.Heard> question =
          transceiver.hear(
              transceiver.timer.nowNanos() + waitNanos,
              packet -> packet.kind() == Kind.QUESTION || packet.kind() == Kind.LAST_QUESTION);
      if (question.isEmpty()) {
        break;
      }
      if (reply(transceiver, question.get())) {
        progress.accept("answer " + ++answers);
      }
      if (question.get().packet().kind() == Kind.LAST_QUESTION) {
        // A modem that is slower than assumed may still hold the answer.
        transceiver.idleUntil(transceiver.timer.nowNanos() + legNanos);
        break;
      }
      waitNanos = MAX_UNANSWERED_IN_A_ROW * roundNanos;
    }
    if (answers == 0) {
      throw new HardwareException(
          "no question was answered. Run `d3sync doctor --measure-lag` on a second node, with the"
              + " same [radio] settings and within reach.");
    }
    return answers;
  }

  /** A question that comes within the off time goes unanswered. */
  private boolean reply(TestTransceiver transceiver, TestTransceiver.Heard question) {
    // The other modem must be listening again.
    transceiver.idleUntil(
        transceiver.timer.nowNanos()
            + transceiver.timing.turnaroundNanos()
            + transceiver.timing.uncertaintyNanos()
            + MARGIN_NANOS);
    long nowNanos = transceiver.timer.nowNanos();
    long startNanos = transceiver.startAfterNanos(nowNanos + HOST_SLACK_NANOS);
    TestPacket answer =
        new TestPacket(
            Kind.ANSWER,
            question.packet().ticket(),
            startNanos - question.startNanos(),
            assumedNanos);
    return nowNanos >= transceiver.freeNanos()
        && transceiver.sendAt(answer, startNanos, SEND_TOLERANCE_NANOS);
  }
}
