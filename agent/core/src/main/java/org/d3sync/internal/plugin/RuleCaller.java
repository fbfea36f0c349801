package org.d3sync.internal.plugin;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.d3sync.internal.config.plugin.Plugin;
import org.d3sync.internal.config.plugin.Plugins;
import org.d3sync.internal.mac.ring.RulePort;
import org.d3sync.internal.mac.ring.RuleQuestion;
import org.d3sync.rule.Ring;
import org.d3sync.rule.SlotRule;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One node's instance of a user's rule. Calls must not overlap. */
final class RuleCaller {
  private static final Logger LOG = LoggerFactory.getLogger(RuleCaller.class);

  /** Sets this stream apart from the others that come from the node's seed. */
  private static final long STREAM = 0x72756C65_72756C65L;

  private final Plugins plugins;
  private final Random random;
  private @Nullable SlotRule rule;

  RuleCaller(Plugins plugins, long seed) {
    this.plugins = plugins;
    random = new Random(seed ^ STREAM);
  }

  /** Returns the rule's move, or {@link RulePort#FAILED}. A rule's first failure is logged. */
  long answer(RuleQuestion question) {
    Plugin plugin = Objects.requireNonNull(plugins.byName().get(question.rule), question.rule);
    if (question.startsOver) {
      rule = null;
    }
    Ring ring = ringOf(question);
    try {
      if (rule == null) {
        rule = plugin.create();
      }
      return rule.move(ring);
    } catch (Throwable thrown) {
      if (plugin.noteFailure()) {
        LOG.warn(
            "the rule {} threw, so its node stays put. Further failures are only counted",
            question.rule,
            thrown);
      }
      return RulePort.FAILED;
    }
  }

  private Ring ringOf(RuleQuestion question) {
    List<Ring.Neighbour> neighbours = new ArrayList<>();
    for (int i = 0; i < question.neighbours; i++) {
      neighbours.add(
          new Ring.Neighbour(question.ids[i], question.offsets[i], question.ageFrames[i]));
    }
    neighbours.sort(Comparator.comparingInt(Ring.Neighbour::offset));
    return new Ring(
        question.slots,
        question.alpha,
        neighbours,
        question.minMove,
        question.maxMove,
        question.lastMove,
        random);
  }
}
