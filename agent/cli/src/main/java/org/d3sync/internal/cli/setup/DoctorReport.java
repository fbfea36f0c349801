package org.d3sync.internal.cli.setup;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.doctor.Doctor;
import org.d3sync.internal.doctor.Finding;
import org.d3sync.internal.doctor.LagResult;

/** Prints the doctor's results: as lines while they come, or as one JSON document at the end. */
final class DoctorReport implements Doctor.Listener {
  private static final int SCHEMA = 1;

  private final PrintWriter out;
  private final PrintWriter err;
  private final boolean json;
  private final List<Finding> findings = new ArrayList<>();

  DoctorReport(PrintWriter out, PrintWriter err, boolean json) {
    this.out = out;
    this.err = err;
    this.json = json;
  }

  @Override
  public void found(Finding finding) {
    findings.add(finding);
    if (!json) {
      out.printf(
          "%-8s %-15s %s%n",
          finding.failed() ? "FAIL" : key(finding.status()),
          key(finding.topic()).replace('_', ' '),
          finding.detail());
    }
  }

  @Override
  public void progress(String text) {
    err.println(text);
  }

  /** Ends an examination, and returns the exit code. */
  int finish() {
    boolean passed = findings.stream().noneMatch(Finding::failed);
    if (json) {
      JsonArray checks = new JsonArray();
      for (Finding finding : findings) {
        JsonObject check = new JsonObject();
        check.addProperty("check", key(finding.topic()));
        check.addProperty("status", key(finding.status()));
        check.addProperty("detail", finding.detail());
        checks.add(check);
      }
      JsonObject document = document();
      document.addProperty("passed", passed);
      document.add("checks", checks);
      JsonOutput.print(out, document);
    }
    return passed ? ExitCode.GOOD : ExitCode.FAILED;
  }

  void lag(LagResult result) {
    String line = "lag = \"" + Durations.format(result.lagNanos()) + "\"";
    if (json) {
      JsonObject document = document();
      document.addProperty("lag_ns", result.lagNanos());
      document.addProperty("assumed_lag_ns", result.assumedNanos());
      document.addProperty("error_ns", result.errorNanos());
      document.addProperty("spread_ns", result.spreadNanos());
      document.addProperty("questions", result.questions());
      document.addProperty("answers", result.samplesNanos().size());
      document.addProperty("setting", line);
      JsonOutput.print(out, document);
      return;
    }
    out.printf(
        "The lag is %s %s than the assumed %s (standard deviation %s, %s of %s round trips).%n",
        Durations.rounded(Math.abs(result.errorNanos())),
        result.errorNanos() < 0 ? "shorter" : "longer",
        Durations.format(result.assumedNanos()),
        Durations.rounded(result.spreadNanos()),
        result.samplesNanos().size(),
        result.questions());
    out.printf("Put this in [radio] on every node with this modem and these settings:%n%s%n", line);
  }

  void answered(int answers) {
    if (json) {
      JsonObject document = document();
      document.addProperty("answers", answers);
      JsonOutput.print(out, document);
    } else {
      out.println("Sent " + answers + " answers. The other node prints the lag.");
    }
  }

  private static JsonObject document() {
    JsonObject document = new JsonObject();
    document.addProperty("schema", SCHEMA);
    return document;
  }

  private static String key(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}
