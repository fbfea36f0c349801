package org.d3sync.internal.cli.node;

import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.cli.console.Plural;
import org.d3sync.internal.cli.options.PcapFlag;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.network.Capture;
import org.d3sync.internal.recording.Ending;
import org.d3sync.internal.recording.Header;
import org.d3sync.internal.recording.Listing;
import org.d3sync.internal.recording.Replay;
import org.d3sync.internal.recording.ReplayResult;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code d3sync replay}. */
@Command(
    name = "replay",
    header = "Replay a recording and compare the agent's decisions.",
    description =
        "Feeds the inputs that run --record saved to this release's agent, and names the first"
            + " decision that differs. Needs no radio. A recording of another protocol is not compared, but --list and --pcap read it.",
    exitCodeList = {
      "0:identical, or listed or captured",
      "1:a decision differs",
      "2:no recording, a damaged one, or one of another protocol"
    },
    footer = "%nExample: d3sync replay node.d3rec")
public final class ReplayCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "The recording.")
  private Path file;

  @Option(
      names = "--list",
      description = "Print every entry instead, whichever release recorded it.")
  private boolean list;

  @Mixin private PcapFlag pcap;

  @Mixin private JsonFlag json;

  @Override
  public Integer call() {
    PrintWriter out = spec.commandLine().getOut();
    Header header = Listing.header(file);
    if (!header.isOfThisProtocol()) {
      spec.commandLine().getErr().println("d3sync: " + file + " " + header.whyNotCompared());
    }
    Path capture = pcap.file();
    if (capture != null) {
      writeCapture(capture, header.protocol());
    }
    if (list) {
      Ending ending =
          json.isGiven() ? ReplayList.printJson(out, file) : ReplayList.printText(out, file);
      out.flush();
      return ending == Ending.DAMAGED ? ExitCode.BAD_INPUT : ExitCode.GOOD;
    }
    if (!header.isOfThisProtocol()) {
      return describe(out, capture != null);
    }
    ReplayResult result = Replay.of(file);
    if (json.isGiven()) {
      JsonOutput.print(out, json(result, verdict(result)));
    } else {
      print(out, result);
    }
    if (result.difference() != null) {
      return ExitCode.FAILED;
    }
    return result.isIdentical() ? ExitCode.GOOD : ExitCode.BAD_INPUT;
  }

  /** Says what can be known without an agent. That is a success only if a capture was wanted. */
  private int describe(PrintWriter out, boolean captured) {
    Listing.Summary summary = Listing.summary(file);
    if (json.isGiven()) {
      ReplayResult uncompared =
          new ReplayResult(
              summary.header(), 0, 0, 0, null, summary.ending(), summary.damage(), null);
      JsonOutput.print(out, json(uncompared, "other_protocol"));
    } else {
      printHeader(out, summary.header());
      out.println(summary.ending().sentence());
    }
    return captured && summary.damage() == null ? ExitCode.GOOD : ExitCode.BAD_INPUT;
  }

  /** The recorded node has the index 0. */
  private void writeCapture(Path to, int protocol) {
    if (to.toAbsolutePath().normalize().equals(file.toAbsolutePath().normalize())) {
      throw new InputException("--pcap names the recording itself. Name another file");
    }
    try (Capture capture = new Capture(to, protocol)) {
      Listing.packets(
          file,
          (elapsedNanos, sent, bytes) ->
              capture.add(
                  0, sent ? 0 : Capture.UNKNOWN_SENDER, elapsedNanos, 0, new int[0], bytes));
    }
  }

  private static void printHeader(PrintWriter out, Header header) {
    Map<String, String> info = header.info();
    out.printf(
        Locale.ROOT,
        "Node %d of network %s (%d slots of %s), recorded by d3sync %s from %s.%n",
        header.id(),
        header.network(),
        header.slots(),
        Durations.format(header.slotNanos()),
        info.getOrDefault("version", "(unknown)"),
        info.getOrDefault("started", "an unknown time"));
  }

  private static void print(PrintWriter out, ReplayResult result) {
    printHeader(out, result.header());
    String reach =
        String.format(Locale.ROOT, "frame %d, %.6f s", result.frame(), result.elapsedNanos() / 1e9);
    ReplayResult.Difference difference = result.difference();
    if (difference != null) {
      out.println(
          "Differs in " + reach + ", after " + result.decisions() + " identical decisions:");
      out.println("  recorded:     " + difference.recorded());
      out.println("  now:          " + difference.now());
      if (difference.lastPacket() != null) {
        out.println("  last packet:  " + difference.lastPacket());
      }
    } else if (result.damage() != null) {
      out.println("Damaged: " + result.damage() + ". Copy the file from the node again.");
      out.println("The " + result.decisions() + " decisions up to " + reach + " are identical.");
    } else {
      out.println(
          "Identical: " + Plural.of(result.decisions(), "decision") + ", up to " + reach + ".");
    }
    if (result.failureText() != null) {
      out.println("The agent ends with an error: " + result.failureText());
    }
    Ending ending = result.ending();
    if (ending != null) {
      out.println(ending.sentence());
    }
  }

  private static String verdict(ReplayResult result) {
    return result.difference() != null
        ? "different"
        : result.isIdentical() ? "identical" : "damaged";
  }

  private static JsonObject json(ReplayResult result, String verdict) {
    ReplayResult.Difference difference = result.difference();
    Ending ending = result.ending();
    JsonObject document = new JsonObject();
    document.addProperty("schema", 1);
    document.addProperty("result", verdict);
    document.addProperty("protocol", result.header().protocol());
    document.addProperty("id", result.header().id());
    document.addProperty("network", result.header().network());
    document.addProperty("recorded_by", result.header().info().get("version"));
    document.addProperty("started", result.header().info().get("started"));
    document.addProperty("decisions", result.decisions());
    document.addProperty("frame", result.frame());
    document.addProperty("elapsed_ns", result.elapsedNanos());
    document.add("difference", difference == null ? JsonNull.INSTANCE : json(difference));
    document.addProperty("ending", ending == null ? null : ending.key());
    document.addProperty("damage", result.damage());
    document.addProperty("agent_error", result.failureText());
    return document;
  }

  private static JsonObject json(ReplayResult.Difference difference) {
    JsonObject object = new JsonObject();
    object.addProperty("recorded", difference.recorded());
    object.addProperty("now", difference.now());
    object.addProperty("last_packet", difference.lastPacket());
    object.add("correction", JsonNull.INSTANCE); // A documented key.
    return object;
  }
}
