package org.d3sync.internal.link.seal;

import static org.d3sync.internal.link.BigEndian.put;

import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.Reception;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.link.Sealed;
import org.d3sync.internal.report.Reporter;

/**
 * A radio that seals all that it sends. It lies below the recorder, so no recording holds a key,
 * and a replay needs none.
 *
 * <p>Its user gets authentic packets as they were before sealing; the beacons and reports that it
 * cannot vouch for, still marked as {@link Sealed}; and {@link Sealed#NOTICE}s. All else is dropped
 * and counted.
 */
public final class SealedRadio implements Radio {
  /** Failures are passed on this rarely, so that a flood of them fills no recording. */
  private static final long NOTICE_NANOS = 1_000_000_000;

  private static final int MAX_PACKET_BYTES = 255;
  private static final int ID_BITS = 24;

  /**
   * Bad packets that one call works through, so that a flood cannot keep a node from its beacon.
   */
  private static final int MAX_DROPPED_IN_A_POLL = 4;

  private final Radio radio;
  private final SlotTimer timer;
  private final Sealer sealer;
  private final Link link;
  private final byte[] sealed = new byte[MAX_PACKET_BYTES];
  private final byte[] notice = new byte[Sealed.NOTICE_BYTES];

  /** The last beacon that could not be opened. The hello after it may prove its session. */
  private final Reception unproven = new Reception();

  private boolean toldOfHello;
  private boolean heardOpen;
  private int failures;
  private long noticeNanos = Long.MIN_VALUE;
  private boolean hasUnread;

  /** Any thread may change what {@code keys} gives. The salt comes from {@code entropy}. */
  public SealedRadio(
      Radio radio,
      SlotTimer timer,
      int id,
      String networkName,
      int networkTag,
      SealedSettings settings,
      Supplier<KeyRing> keys,
      RandomGenerator entropy) {
    this(
        radio,
        timer,
        new Sealer(id, networkName, settings.tagBytes(), keys, saltOf(id, entropy), 0),
        networkTag);
  }

  SealedRadio(Radio radio, SlotTimer timer, Sealer sealer, int networkTag) {
    this.radio = radio;
    this.timer = timer;
    this.sealer = sealer;
    link = new ChecksumLink(networkTag, MAX_PACKET_BYTES, Reporter.SILENT);
  }

  /**
   * All nodes seal their hellos with one key, so clones that draw alike must still differ in the
   * nonce.
   */
  private static long saltOf(int id, RandomGenerator entropy) {
    return entropy.nextLong() ^ (long) id << (Long.SIZE - ID_BITS);
  }

  @Override
  public void load(byte[] packet, int length) {
    System.arraycopy(packet, 0, sealed, 0, length);
    toldOfHello &= packet[0] != Sealed.HELLO;
    radio.load(sealed, sealer.seal(sealed));
  }

  @Override
  public boolean poll(Reception into) {
    hasUnread = false;
    for (int dropped = 0; radio.poll(into); dropped++) {
      if (accept(into)) {
        return true;
      }
      if (dropped == MAX_DROPPED_IN_A_POLL) {
        hasUnread = true;
        break;
      }
    }
    return takeNotice(into);
  }

  private boolean accept(Reception packet) {
    byte[] bytes = packet.bytes();
    if (packet.length() == 0 || !Sealed.isSealed(bytes[0])) {
      heardOpen |=
          packet.length() > 0
              && bytes[0] == PacketKind.BEACON
              && link.check(bytes, packet.length()) == Link.Destination.MAC;
      return fail();
    }
    int kind = Sealed.plainKind(bytes[0]);
    if (kind == Sealed.HELLO) {
      return sealer.isAuthentic(bytes, packet.length()) ? onHello(packet) : fail();
    }
    boolean ofSchedule = kind == PacketKind.BEACON || kind == PacketKind.REPORT;
    if (!(ofSchedule || kind == PacketKind.DATA) || !sealer.isWhole(bytes, packet.length())) {
      return fail();
    }
    if (sealer.open(bytes)) {
      restore(packet);
      return true;
    }
    fail();
    if (!ofSchedule || (kind == PacketKind.BEACON && !link.isOwnBeacon(bytes))) {
      return false;
    }
    if (kind == PacketKind.BEACON) {
      copy(packet, unproven);
    }
    restore(packet);
    bytes[0] = Sealed.sealedKind(kind);
    return true;
  }

  private boolean onHello(Reception packet) {
    Session proved = sealer.onHello(packet.bytes());
    if (proved == null
        || unproven.length() == 0
        || !sealer.openBeaconBefore(proved, unproven.bytes())) {
      return false;
    }
    copy(unproven, packet);
    unproven.set(sealed, 0, 0, 0, 0);
    failures = Math.max(0, failures - 1);
    restore(packet);
    return true;
  }

  private static void copy(Reception from, Reception to) {
    to.set(from.bytes(), 0, from.length(), from.startNanos(), from.rssiDbm());
  }

  /** Puts the checksum back in the place of the counter and the tag. */
  private void restore(Reception packet) {
    byte[] bytes = packet.bytes();
    bytes[0] = (byte) Sealed.plainKind(bytes[0]);
    packet.set(
        bytes,
        0,
        link.finish(bytes, SealFormat.contentBytes(bytes)),
        packet.startNanos(),
        packet.rssiDbm());
  }

  private boolean fail() {
    failures = Math.min(failures + 1, 0xFFFF);
    return false;
  }

  private boolean takeNotice(Reception into) {
    boolean wantsHello = sealer.wantsHello();
    if (wantsHello == toldOfHello && (failures == 0 || timer.nowNanos() < noticeNanos)) {
      return false;
    }
    notice[0] = Sealed.NOTICE;
    notice[1] =
        (byte) ((wantsHello ? Sealed.WANTS_HELLO : 0) | (heardOpen ? Sealed.HEARD_OPEN : 0));
    put(notice, 2, 2, failures);
    into.set(notice, 0, notice.length, Reception.UNTIMED, Reception.NO_RSSI);
    noticeNanos = failures == 0 ? noticeNanos : timer.nowNanos() + NOTICE_NANOS;
    toldOfHello = wantsHello;
    heardOpen = false;
    failures = 0;
    return true;
  }

  @Override
  public long pollDeadlineNanos() {
    return hasUnread ? timer.nowNanos() : radio.pollDeadlineNanos();
  }

  @Override
  public void start() {
    radio.start();
  }

  @Override
  public void transmit() {
    radio.transmit();
  }

  @Override
  public void cancel() {
    radio.cancel();
  }

  @Override
  public boolean isSending() {
    return radio.isSending();
  }

  @Override
  public void stop() {
    radio.stop();
  }

  @Override
  public void tune(long frequencyHz) {
    radio.tune(frequencyHz);
  }

  @Override
  public long upkeepNanos() {
    return radio.upkeepNanos();
  }

  @Override
  public void keepUp() {
    radio.keepUp();
  }
}
