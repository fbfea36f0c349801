package org.d3sync.internal.lab.storm;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.lab.traffic.FlowProgram;
import org.d3sync.internal.mailbox.Keeper;
import org.d3sync.internal.transport.Delivery;

/**
 * Draws the flows of a storm, and works out how soon they must arrive. The steady flows together
 * take at most a third of the {@link Capacity}. Surges, which want all there is or ten times that,
 * end with the faults.
 */
final class Load {
  private static final List<Integer> PORTS = List.of(0, 0, 0, 1, 7, 255);
  private static final int SURGE_PORT = 100;
  private static final int OVERLOAD_FACTOR = 10;
  private static final int SHORT_BYTES = 40;
  private static final int LONG_BYTES = 300;

  /** Long messages are drawn only where they leave the run short. */
  private static final double MAX_FRAMES_FOR_LONG = 8;

  /** What any message may take besides its hops: for a session, a route and a quiet frame. */
  private static final int BASE_DELAY_FRAMES = 40;

  /** The longest timeout of a neighbour, and time to join and find a route after it. */
  private static final int RECOVERY_FRAMES = 160;

  private record Draft(int from, int to, Delivery delivery, int port, int bytes) {}

  private final int nodes;
  private final long frameMicros;
  private final Capacity capacity;
  private final SplittableRandom random;
  private final List<Draft> steady = new ArrayList<>();
  private final List<Draft> surges = new ArrayList<>();

  /** Two nodes send to each other reliably, and others send what they like. */
  Load(TrialSpec spec, Capacity capacity, boolean maySurge, SplittableRandom random) {
    this.capacity = capacity;
    this.random = random;
    nodes = spec.nodes();
    frameMicros = spec.network().frameNanos() / 1000;
    // The first and the last node of a line or grid are far apart.
    boolean isFar = random.nextBoolean();
    int one = isFar ? 0 : random.nextInt(nodes);
    int other = isFar ? nodes - 1 : anotherThan(one);
    steady.add(draw(one, other, Delivery.RELIABLE, drawPort()));
    steady.add(draw(other, one, Delivery.RELIABLE, drawPort()));
    for (int more = random.nextInt(4); more > 0; more--) {
      steady.add(draw(random.nextBoolean() ? one : random.nextInt(nodes), drawPort()));
    }
    for (int more = maySurge ? random.nextInt(3) : 0; more > 0; more--) {
      surges.add(draw(random.nextInt(nodes), SURGE_PORT + more));
    }
  }

  private int anotherThan(int node) {
    return (node + random.nextInt(1, nodes)) % nodes;
  }

  private int drawPort() {
    return PORTS.get(random.nextInt(PORTS.size()));
  }

  private Draft draw(int from, int port) {
    List<Delivery> deliveries = List.of(Delivery.values());
    Delivery delivery = deliveries.get(random.nextInt(deliveries.size()));
    return draw(from, anotherThan(from), delivery, port);
  }

  private Draft draw(int from, int to, Delivery delivery, int port) {
    boolean isLong =
        random.nextInt(3) == 0 && capacity.framesFor(delivery, LONG_BYTES) <= MAX_FRAMES_FOR_LONG;
    return new Draft(
        from,
        to,
        delivery,
        port,
        random.nextInt(Flow.MIN_BYTES, isLong ? LONG_BYTES : SHORT_BYTES));
  }

  /** Returns the frames that the busiest node needs for one message of each of these. */
  private double roundFrames(List<Draft> drafts) {
    return drafts.stream().mapToDouble(each -> capacity.framesFor(each.delivery, each.bytes)).sum();
  }

  private double shortestPeriodFrames() {
    return Math.max(0.5, 3 * roundFrames(steady));
  }

  /** Returns a time in which each steady flow offers a message. */
  int periodFrames() {
    return (int) Math.ceil(2 * shortestPeriodFrames());
  }

  /** Returns the longest that a message may take to arrive and be confirmed on a calm air. */
  int delayFrames() {
    return BASE_DELAY_FRAMES + (int) Math.ceil(capacity.maxHops() * (4 + 2 * roundFrames(steady)));
  }

  /** Returns the longest that a flow may stand still while each hop serves the surges in turn. */
  int standstillFrames() {
    return delayFrames() + (int) Math.ceil(4 * capacity.maxHops() * roundFrames(surges));
  }

  /** Returns how soon after the calm the backlog must be gone, and each flow deliver again. */
  int recoveryFrames() {
    double surgeFrames = FlowProgram.SATURATED_MESSAGES * capacity.maxHops() * roundFrames(surges);
    return RECOVERY_FRAMES + periodFrames() + delayFrames() + (int) Math.ceil(surgeFrames);
  }

  void write(ScenarioText text, int stormFrame, int calmFrame) {
    for (Draft draft : steady) {
      double periodFrames = shortestPeriodFrames() * random.nextDouble(1, 2);
      write(text, draft, period(periodFrames));
      if (draft.delivery == Delivery.RELIABLE && random.nextBoolean()) {
        text.line("keep = \"%dh\"", Keeper.LONGEST.toHours());
      }
    }
    for (Draft draft : surges) {
      // One in three does not wait for room, and one of those two wants only its latest to arrive.
      int manner = random.nextInt(6);
      double periodFrames = capacity.framesFor(draft.delivery, draft.bytes) / OVERLOAD_FACTOR;
      write(text, draft, manner < 2 ? period(periodFrames) : "saturated");
      text.line("latest = %s", manner == 0);
      text.line("start = %d\nstop = %d", stormFrame, calmFrame);
    }
  }

  private String period(double frames) {
    return Math.max(1000, (long) (frames * (double) frameMicros)) + "us";
  }

  private static void write(ScenarioText text, Draft draft, String every) {
    text.line("\n[[traffic]]\nfrom = [%d]", draft.from);
    if (draft.delivery != Delivery.BROADCAST) {
      text.line("to = %d\nreliable = %s", draft.to, draft.delivery == Delivery.RELIABLE);
    }
    text.line("port = %d\nbytes = %d\nevery = \"%s\"", draft.port, draft.bytes, every);
  }
}
