package org.d3sync.internal.lab.bench;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.scenario.VirtualTestbed;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.mac.mesh.MeshBeacon;
import org.d3sync.internal.mac.mesh.MeshFormat;
import org.d3sync.internal.sim.Transmission;

/** Sums up the packets that end in a stretch of frames. Data is all but beacons and reports. */
public final class AirMeter {
  /** In the other frames, a mesh's cell is quiet. */
  private static final double DATA_FRAME_SHARE = 15.0 / 16;

  /** What one node has sent. */
  public static final class Sender {
    private long windowSlots;
    private long beacons;
    private long dataPackets;
    private long clearDataPackets;

    /** Returns the mean window in a mesh, with the beacon's slot and less the quiet cells. */
    public double slotsPerFrame() {
      return DATA_FRAME_SHARE * (double) windowSlots / (double) Math.max(1, beacons);
    }

    public long dataPackets() {
      return dataPackets;
    }

    /** Returns how many of the data packets overlapped no other packet. */
    public long clearDataPackets() {
      return clearDataPackets;
    }
  }

  private final MeshBeacon beacon = new MeshBeacon();
  private final boolean isMesh;
  private final List<Sender> senders;
  private long beaconNanos;
  private long dataNanos;
  private long dataReceptions;
  private long spoiltDataReceptions;

  /** Will cover the frames from the one up to, but without, the other. */
  public AirMeter(VirtualTestbed bed, long fromFrame, long toFrame) {
    TrialSpec spec = bed.network().spec();
    long frameNanos = spec.network().frameNanos();
    isMesh = spec.network().rule().isMesh();
    senders = Stream.generate(Sender::new).limit(spec.nodes()).toList();
    bed.observe(
        packet -> {
          long frame = Math.floorDiv(packet.endNanos(), frameNanos);
          if (frame >= fromFrame && frame < toFrame) {
            add(packet, senders.get(packet.sender()));
          }
        });
  }

  private void add(Transmission packet, Sender sender) {
    if (isMesh && MeshFormat.isBeacon(packet.content())) {
      MeshFormat.read(packet.content(), beacon);
      sender.windowSlots += beacon.windowCells();
      sender.beacons++;
    }
    if (PacketKind.isOfSchedule(packet.content()[0])) {
      beaconNanos += packet.endNanos() - packet.startNanos();
      return;
    }
    dataNanos += packet.endNanos() - packet.startNanos();
    sender.dataPackets++;
    sender.clearDataPackets += packet.collided() ? 0 : 1;
    dataReceptions += packet.receptions();
    for (int i = 0; i < packet.receptions(); i++) {
      spoiltDataReceptions += packet.outcome(i).isSpoilt() ? 1 : 0;
    }
  }

  public List<Sender> senders() {
    return senders;
  }

  public DoubleStream slotsPerFrame() {
    return senders.stream().mapToDouble(Sender::slotsPerFrame);
  }

  public double beaconMillis() {
    return (double) beaconNanos / 1e6;
  }

  public double dataMillis() {
    return (double) dataNanos / 1e6;
  }

  public double spoiltDataShare() {
    return (double) spoiltDataReceptions / (double) Math.max(1, dataReceptions);
  }
}
