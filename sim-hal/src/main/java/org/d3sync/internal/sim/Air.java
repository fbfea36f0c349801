package org.d3sync.internal.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The one medium that all stations share. */
public final class Air {
  private final Scheduler scheduler;
  private final Links links;
  private final SpuriousPackets spuriousPackets;
  private final Propagation singleHop;
  private final Propagation.Arrivals deliverer = this::deliver;
  private final MultiHopPropagation multiHop;
  private final Horizon horizon;
  private final List<Place> places = new ArrayList<>();
  private final List<Consumer<Transmission>> observers = new ArrayList<>();

  /** In order of start; those that have ended stay until all earlier ones have. */
  private final List<Transmission> recent = new ArrayList<>();

  Air(Scheduler scheduler, SplittableRandom random) {
    this.scheduler = scheduler;
    links = new Links(random);
    singleHop = new SingleHopPropagation(links);
    multiHop = new MultiHopPropagation(links);
    horizon = new Horizon(scheduler, links, multiHop);
    spuriousPackets = new SpuriousPackets(scheduler, random.split(), this::begin);
  }

  public Links links() {
    return links;
  }

  public SpuriousPackets spuriousPackets() {
    return spuriousPackets;
  }

  /** Shows the observer every station's transmission after its end, in order of start. */
  public void observe(Consumer<Transmission> observer) {
    observers.add(observer);
  }

  /** Shows the listener the receptions of each transmission that {@link #observe} shows. */
  public void observeReceptions(ReceptionListener listener) {
    observe(
        packet -> {
          for (int i = 0; i < packet.receptions(); i++) {
            listener.onReception(packet, packet.receiver(i), packet.outcome(i));
          }
        });
  }

  /**
   * Returns whether a station senses any packet at the simulation's time, on whatever channel. A
   * host may ask only as it wakes: later in a step it has run ahead of what the others may yet
   * send.
   */
  public boolean isBusyAt(int station) {
    return propagation().isBusyAt(station, scheduler.nowNanos());
  }

  /** Returns whether no other board can affect this one, whose host is running, up to this time. */
  boolean isUndisturbedUntil(int station, long trueNanos) {
    return links.hasTopology()
        ? horizon.isClearUntil(station, trueNanos)
        : trueNanos < scheduler.horizonNanos();
  }

  private Propagation propagation() {
    return links.hasTopology() ? multiHop : singleHop;
  }

  Antenna addAntenna(Station station) {
    Place place = new Place(places.size(), station::nowNanos);
    horizon.add(station);
    places.add(place);
    links.addStation();
    return place;
  }

  private void begin(Transmission packet) {
    // A board that has run ahead may already have started a later packet.
    int index = recent.size();
    while (index > 0 && recent.get(index - 1).startNanos() > packet.startNanos()) {
      index--;
    }
    recent.add(index, packet);
    Propagation propagation = propagation();
    propagation.begin(packet);
    Event end = new Event(() -> end(packet, propagation), false);
    if (links.hasTopology()) {
      // It holds up only the boards that it arrives at: see isUndisturbedUntil.
      scheduler.putLocal(end, packet.endNanos);
    } else {
      scheduler.putShared(end, packet.endNanos);
    }
  }

  private void end(Transmission packet, Propagation propagation) {
    packet.ended = true;
    propagation.end(packet, deliverer);
    while (!recent.isEmpty() && recent.get(0).ended) {
      Transmission oldest = recent.remove(0);
      if (oldest.sender() != Transmission.NOBODY) {
        spuriousPackets.imitate(oldest);
        observers.forEach(observer -> observer.accept(oldest));
      }
    }
  }

  private void deliver(Transmission packet, int to, ReceptionOutcome ofOverlaps, int rssiDbm) {
    if (ofOverlaps.isSpoilt()) {
      packet.addReception(to, ofOverlaps);
    } else if (links.drawLoss(packet, to)) {
      packet.addReception(to, ReceptionOutcome.LOST);
    } else {
      packet.addReception(to, ofOverlaps);
      byte[] payload = links.drawCorruption(packet.payload(), to);
      places.get(to).receiver.packetEnded(packet.signal, payload, packet.startNanos(), rssiDbm);
    }
  }

  private final class Place implements Antenna {
    private final int index;
    private final LongSupplier clock;
    private Receiver receiver = (signal, payload, startNanos, rssiDbm) -> {};
    private UnaryOperator<byte[]> unwrapper = UnaryOperator.identity();
    private @Nullable Transmission latest;

    Place(int index, LongSupplier clock) {
      this.index = index;
      this.clock = clock;
    }

    @Override
    public void connect(Receiver receiver) {
      this.receiver = receiver;
    }

    @Override
    public void setUnwrapper(UnaryOperator<byte[]> unwrapper) {
      this.unwrapper = unwrapper;
    }

    @Override
    public void transmit(Signal signal, byte[] payload, long airtimeNanos) {
      if (airtimeNanos < scheduler.lookaheadNanos()) {
        throw new IllegalArgumentException(
            "a packet of %d ns is shorter than the simulation's shortest, %d ns"
                .formatted(airtimeNanos, scheduler.lookaheadNanos()));
      }
      long nowNanos = clock.getAsLong();
      latest = new Transmission(index, signal, payload, nowNanos, nowNanos + airtimeNanos);
      latest.content = unwrapper.apply(payload);
      begin(latest);
    }

    @Override
    public void abort() {
      if (latest != null && clock.getAsLong() < latest.endNanos) {
        latest.aborted = true;
        latest.endNanos = clock.getAsLong();
      }
    }
  }
}
