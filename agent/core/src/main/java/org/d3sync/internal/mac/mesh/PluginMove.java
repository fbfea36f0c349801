package org.d3sync.internal.mac.mesh;

import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.PluginRule;
import org.d3sync.internal.mac.ring.RulePort;
import org.d3sync.internal.mac.ring.RuleQuestion;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;

/**
 * The move by a user's rule. A beacon announces the move, and cannot wait for the rule. So each
 * frame takes the answer to the frame before, and bounds it by the window as it is now.
 */
final class PluginMove implements MeshUpdate {
  private static final int NOT_ASKED = -1;

  private final TwoHopTable table;
  private final RulePort port;
  private final Reporter reporter;
  private final RuleQuestion question = new RuleQuestion(NetworkSettings.MAX_SLOTS);

  /** The position that the open question is about. */
  private int askedPosition = NOT_ASKED;

  PluginMove(
      NetworkSettings network,
      PluginRule rule,
      TwoHopTable table,
      RulePort port,
      Reporter reporter) {
    this.table = table;
    this.port = port;
    this.reporter = reporter;
    question.rule = rule.name();
    question.slots = network.slots();
    question.alpha = network.alpha();
    question.startsOver = true;
  }

  @Override
  public int slots(ConflictSurvey survey, int weight, long unchangedFrames) {
    int move = askedPosition == survey.position ? takeAnswer(survey.after - 1) : 0;
    askedPosition = NOT_ASKED;
    // Moves that only go forward would turn the frame for ever under most rules.
    if (unchangedFrames <= ForwardOnlyUpdate.LAST_REST_FRAMES) {
      ask((survey.position + move) % question.slots, move, survey.after - 1 - move);
    }
    return move;
  }

  private int takeAnswer(int maxMove) {
    long answer = port.poll();
    if (answer == RulePort.PENDING) {
      return stay(Counter.RULE_ANSWERS_LATE, EventKind.RULE_LATE);
    }
    if (answer == RulePort.FAILED) {
      return stay(Counter.RULE_FAILURES, EventKind.RULE_FAILED);
    }
    int move = (int) Math.max(0, Math.min(maxMove, answer));
    if (move != answer) {
      reporter.count(Counter.RULE_ANSWERS_BOUNDED);
    }
    return move;
  }

  private int stay(Counter counter, EventKind why) {
    reporter.count(counter);
    reporter.event(why, NodeId.NONE);
    return 0;
  }

  private void ask(int position, int lastMove, int maxMove) {
    question.lastMove = lastMove;
    question.maxMove = maxMove;
    question.neighbours = 0;
    for (int i = 0; i < table.size(); i++) {
      KnownNode node = table.get(i);
      int offset = Math.floorMod(node.position - position, question.slots);
      if (node.conflicts() && offset != 0) {
        int at = question.neighbours++;
        question.ids[at] = node.id;
        question.offsets[at] = offset;
        question.ageFrames[at] = node.isNeighbour() ? table.missedFrames(node) + 1 : 1;
      }
    }
    if (question.neighbours > 0) {
      askedPosition = position;
      // Whether the rule took the question is not recorded, so it must decide nothing here.
      if (port.ask(question)) {
        question.startsOver = false;
      }
    }
  }
}
