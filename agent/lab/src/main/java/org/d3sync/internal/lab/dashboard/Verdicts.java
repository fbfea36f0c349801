package org.d3sync.internal.lab.dashboard;

import java.util.List;
import java.util.Optional;
import org.d3sync.internal.lab.dashboard.Views.Status;
import org.jspecify.annotations.Nullable;

/** Puts an assessment into words. */
final class Verdicts {
  private Verdicts() {}

  static String headline(Status status, Optional<Finding> cause) {
    return switch (status) {
      case SETTLED -> "Settled" + cause.map(each -> ", but " + each.headline()).orElse("");
      case CONVERGING -> "Converging" + cause.map(each -> ": " + each.headline()).orElse("");
      case WAITING -> "Waiting for nodes";
      case BLOCKED, UNKNOWN -> cause.orElseThrow().title();
    };
  }

  static Views.Verdict ofOutage(Finding outage) {
    return new Views.Verdict(
        Status.UNKNOWN,
        outage.title(),
        outage.text(),
        outage.view(),
        null,
        null,
        null,
        List.of(),
        List.of());
  }

  /** Takes the settling that holds, if one does. */
  static Views.Verdict of(Assessment now, Settling.@Nullable Result settling) {
    Long start = settling == null ? null : settling.startFrame();
    Long took = settling == null || start == null ? null : settling.frame() - start;
    return new Views.Verdict(
        now.status(),
        headline(now.status(), now.cause()),
        settling == null ? whyNot(now) : describe(settling, took),
        now.cause().map(Finding::view).orElse(null),
        settling == null ? null : settling.frame(),
        settling == null ? null : settling.unixMillis(),
        took,
        now.obstacles(),
        now.warnings());
  }

  private static String describe(Settling.Result settling, @Nullable Long took) {
    String text = "Settled since frame " + settling.frame();
    if (took != null) {
      return text + ". It took " + took + (took == 1 ? " frame." : " frames.");
    }
    return text + (settling.witnessed() ? ". How long it took is not known." : " or earlier.");
  }

  private static String whyNot(Assessment now) {
    if (now.status() != Status.WAITING) {
      return now.obstacles().get(0).text();
    }
    Snapshot network = now.network();
    if (network.participants().isEmpty()) {
      return "No node takes part. Start or resume at least two.";
    }
    String only = network.participants().get(0);
    int heard = network.strangers().size();
    if (!network.gateways().isEmpty()) {
      return heard == 0
          ? "Gateway " + only + " is up, and waits for other nodes."
          : "Gateway %s hears %d more. Their reports follow once they have a route to it."
              .formatted(only, heard);
    }
    return heard == 0
        ? "Only " + only + " takes part. A network needs a second node."
        : "Only %s reports here, and it hears %d more. To see them, set mqtt.gateway = true on it."
            .formatted(only, heard);
  }
}
