package org.d3sync.internal.config.region;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.d3sync.internal.band.BandPlan;
import org.d3sync.internal.band.BandUse;
import org.d3sync.internal.band.Region;
import org.d3sync.internal.band.SubBand;
import org.d3sync.internal.config.network.DefaultSlot;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.Echo;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.hal.Emission;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.mac.HopPlan;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.node.SlotBudget;

/** Holds a radio and a frame to the rules of a region, and says what would fit. */
public final class BandRules {
  /** A mesh's relays need cells to spare, and its delay does not grow with the frame. */
  private static final int LEAST_DEFAULT_MESH_SLOTS = 60;

  public static final Setting<Region> REGION =
      Setting.choice("region", List.of(Region.values()), Region::key)
          .describedAs(
              Stream.of(Region.values())
                  .filter(region -> !region.demandsListeningFirst())
                  .map(region -> '"' + region.key() + '"')
                  .collect(Collectors.joining(", ", "one of ", "")));
  public static final Setting<Double> ANTENNA_GAIN = Setting.number("antenna_gain_dbi", -30, 30);

  /** The keys of {@code region = "custom"}. */
  public static final List<Setting<?>> LIMITS = CustomBand.SETTINGS;

  public static final List<Setting<?>> SETTINGS =
      Stream.concat(Stream.of(REGION, ANTENNA_GAIN, HopList.HOP), LIMITS.stream()).toList();

  private static final long GIGAHERTZ = 1_000_000_000;

  /** A radio with its region's defaults filled in. */
  public record Tuned(RadioSettings radio, BandUse band) {}

  private BandRules() {}

  /** Fills in the tuning that the table leaves open, and refuses what the region forbids. */
  public static Tuned tune(Section table, RadioSettings given) {
    Region region = regionOf(table, given);
    BandPlan plan = planOf(table, region);
    double gainDbi = table.get(ANTENNA_GAIN).orElse(Region.DIPOLE_GAIN_DBI);
    if (HopList.isWanted(table)) {
      Tuned hopping = new HopList(table, region, plan, given).tune(gainDbi);
      return new Tuned(
          withAllowedPower(table, hopping.radio(), plan, hopping.band()), hopping.band());
    }
    if (region == Region.LICENSED) {
      return new Tuned(given, BandUse.wholeOf(region, gainDbi));
    }
    RadioSettings radio = given;
    if (!table.has(LoraKeys.BANDWIDTH_KHZ) && isNarrow(radio, plan)) {
      Emission narrow = radio.emission();
      radio =
          radio.nearest(new Emission(narrow.frequencyHz(), plan.usualWidthHz(), narrow.powerDbm()));
    }
    if (!table.has(LoraKeys.FREQUENCY_MHZ) && isSubGigahertz(radio)) {
      radio = plan.bestFit(radio).orElse(radio);
    }
    BandUse use = new BandUse(region, subBandOf(table, region, plan, radio), gainDbi, HopPlan.NONE);
    return new Tuned(withAllowedPower(table, radio, plan, use), use);
  }

  public static boolean isSubGigahertz(RadioSettings radio) {
    return radio.emission().frequencyHz() < GIGAHERTZ;
  }

  private static boolean isNarrow(RadioSettings radio, BandPlan plan) {
    return radio.emission().bandwidthHz() < plan.usualWidthHz();
  }

  private static BandPlan planOf(Section table, Region region) {
    if (region.demandsListeningFirst()) {
      throw table.error(
          REGION,
          "%s is closed to d3sync: its channel plan has a radio listen before each transmission, and a node sends in its slot without listening. If your regulator allows another way, state its limits with region = \"custom\""
              .formatted(region.key()));
    }
    if (region == Region.CUSTOM) {
      return new BandPlan(List.of(CustomBand.read(table)));
    }
    CustomBand.requireNone(table);
    return new BandPlan(region.subBands());
  }

  /** Lowers a preset's power as far as needed, and refuses the user's own if it is too high. */
  private static RadioSettings withAllowedPower(
      Section table, RadioSettings radio, BandPlan plan, BandUse use) {
    Emission emission = radio.emission();
    double gainDbi = use.antennaGainDbi();
    int maxDbm = use.subBand().maxPowerDbm(emission.bandwidthHz(), gainDbi);
    // A stored node file that exceeds only the density must still open. BandWarnings objects to it.
    int toleratedDbm =
        use.region() == Region.US915 && table.has(LoraKeys.POWER_DBM)
            ? use.subBand().maxPowerByEirpDbm(gainDbi)
            : maxDbm;
    if (emission.powerDbm() <= toleratedDbm) {
      return radio;
    }
    RadioSettings weaker =
        radio.nearest(new Emission(emission.frequencyHz(), emission.bandwidthHz(), maxDbm));
    boolean fits = weaker.emission().powerDbm() <= maxDbm;
    if (fits && !table.has(LoraKeys.POWER_DBM)) {
      return weaker;
    }
    throw table.error(
        LoraKeys.POWER_DBM,
        "of %s is too high: %s allows %s dBm with an antenna of %s dBi%s. %s%s"
            .formatted(
                emission.powerDbm(),
                use.describe(),
                maxDbm,
                Echo.number(gainDbi),
                maxDbm < use.subBand().maxPowerByEirpDbm(gainDbi)
                    ? " and a signal this narrow"
                    : "",
                fits
                    ? "Set power_dbm = " + weaker.emission().powerDbm()
                    : "This radio cannot go so low. Fit an attenuator and count it in antenna_gain_dbi",
                isNarrow(radio, plan) ? ", or " + widening(radio, plan.usualWidthHz()) : ""));
  }

  public static String widening(RadioSettings radio, int widthHz) {
    return radio.describe().containsKey(LoraKeys.BANDWIDTH_KHZ.key())
        ? "set bandwidth_khz = " + widthHz / 1000
        : "choose a rate_kbps whose signal is " + widthHz / 1000 + " kHz wide";
  }

  private static Region regionOf(Section table, RadioSettings radio) {
    if (!isSubGigahertz(radio)) {
      return table.get(REGION).orElse(Region.ISM_2400);
    }
    return table
        .get(REGION)
        .orElseThrow(
            () ->
                table.error(
                    "a sub-GHz radio may not send until you name its region. In [radio], set region to"
                        + " \"EU868\", \"EU433\", \"US915\", \"AU915\", \"AS923\" or \"IN865\"; elsewhere to \"custom\"; in a shielded room or under a licence, to \"licensed\""));
  }

  private static SubBand subBandOf(
      Section table, Region region, BandPlan plan, RadioSettings radio) {
    Emission emission = radio.emission();
    Optional<SubBand> band = plan.subBandOf(emission);
    if (band.isPresent()) {
      return band.get();
    }
    Optional<RadioSettings> nearest = plan.nearestFit(radio);
    if (nearest.isEmpty()) {
      throw table.error(
          REGION,
          "%s has no frequency that this radio (%s, at %s MHz) can reach. Name its own region, or choose another board"
              .formatted(region.key(), radio.chip(), megahertz(emission)));
    }
    throw table.error(
        LoraKeys.FREQUENCY_MHZ,
        "of %s, at %s kHz wide, does not lie in one sub-band of %s. The nearest that does is frequency_mhz = %s"
            .formatted(
                megahertz(emission),
                Echo.number(emission.bandwidthHz() / 1e3),
                region.key(),
                megahertz(nearest.get().emission())));
  }

  /** Reads a {@code [network]} table, and refuses a frame too short for the band's duty cycle. */
  public static NetworkSettings network(
      Section table, int defaultSlots, long defaultSlotNanos, SlotBudget anyBudget, BandUse band) {
    SlotBudget budget = anyBudget.under(NetworkTable.ruleOf(table));
    checkHops(table, budget, band);
    long beaconNanos = budget.firingAirtimeNanos();
    long leastFrameNanos = band.airtime().shortestFrameNanos(beaconNanos);
    String limit =
        "a beacon lasts %s, and %s lets a node send %s %% of the time"
            .formatted(
                Durations.format(beaconNanos),
                band.describe(),
                Echo.number(100 * band.subBand().dutyShare()));
    if (leastFrameNanos > NetworkSettings.MAX_SLOTS * NetworkSettings.MAX_SLOT_NANOS) {
      throw table.error(
          "no frame is long enough: "
              + limit
              + ". Choose a faster modulation or another frequency");
    }
    int slots =
        table
            .get(NetworkTable.SLOTS)
            .orElse(
                budget.isMesh() ? Math.max(defaultSlots, LEAST_DEFAULT_MESH_SLOTS) : defaultSlots);
    long slotNanos = DefaultSlot.nanos(defaultSlotNanos, slots, budget, band);
    NetworkSettings network =
        NetworkTable.read(table, NetworkTable.defaults(slots, slotNanos), budget);
    if (network.frameNanos() >= leastFrameNanos) {
      return network;
    }
    List<String> cures = new ArrayList<>();
    long leastSlotNanos = DefaultSlot.forFrame(leastFrameNanos, slots);
    if (leastSlotNanos <= NetworkSettings.MAX_SLOT_NANOS) {
      cures.add("slot = \"" + Durations.format(leastSlotNanos) + "\"");
    }
    long leastSlots = (leastFrameNanos + network.slotNanos() - 1) / network.slotNanos();
    if (leastSlots <= NetworkSettings.MAX_SLOTS) {
      cures.add("slots = " + leastSlots);
    }
    throw table.error(
        NetworkTable.SLOT,
        "makes a frame of %s, which is too short: %s. The frame must last %s or more. Set %s"
            .formatted(
                Durations.format(network.frameNanos()),
                limit,
                Durations.format(DefaultSlot.forFrame(leastFrameNanos, 1)),
                cures.isEmpty() ? "both slot and slots higher" : String.join(", or ", cures)));
  }

  private static void checkHops(Section table, SlotBudget budget, BandUse band) {
    HopPlan hops = band.hops();
    if (hops.hops() && !budget.isMesh()) {
      throw table.error(
          "radio.hop needs rule = \"mesh\": a ring's nodes have no common slot number to choose a channel by. Set that rule, or remove hop");
    }
    long firingNanos = budget.firingAirtimeNanos() + budget.helloAirtimeNanos();
    if (hops.dwellNanos() != HopPlan.ANY_DWELL && firingNanos > hops.dwellNanos()) {
      throw table.error(
          "a beacon%s lasts %s, but %s lets a node stay on a channel for %s. Lower spreading_factor, or set bandwidth_khz = 500"
              .formatted(
                  budget.isSealed() ? " with its hello" : "",
                  Durations.rounded(firingNanos),
                  band.describe(),
                  Durations.format(hops.dwellNanos())));
    }
  }

  public static String megahertz(Emission emission) {
    return megahertz(emission.frequencyHz());
  }

  public static String megahertz(long frequencyHz) {
    return BigDecimal.valueOf(frequencyHz, 6).stripTrailingZeros().toPlainString();
  }
}
