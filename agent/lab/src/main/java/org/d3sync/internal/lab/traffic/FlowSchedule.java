package org.d3sync.internal.lab.traffic;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/** Tells the programs when their flows are due. A node that is off misses its turns. */
public final class FlowSchedule {
  /** Runs an action at a true time, on the programs' thread. */
  public interface Agenda {
    void at(long trueNanos, Runnable action);
  }

  private final List<Flow> flows;
  private final long frameNanos;
  private final Agenda agenda;
  private final Map<Integer, FlowProgram> programs = new HashMap<>();

  public FlowSchedule(List<Flow> flows, long frameNanos, Agenda agenda) {
    this.flows = flows;
    this.frameNanos = frameNanos;
    this.agenda = agenda;
  }

  /** Gives a node's turns to the program of its new run. */
  public void add(int node, FlowProgram program) {
    programs.put(node, program);
    program.saturate();
  }

  /** Gives the node no more turns, and hands its program, if it has one, to the action. */
  public void remove(int node, Consumer<FlowProgram> action) {
    tell(node, action);
    programs.remove(node);
  }

  /** Each periodic flow begins at a random point of its first period. */
  public void begin(SplittableRandom random) {
    for (int index = 0; index < flows.size(); index++) {
      Flow flow = flows.get(index);
      long startNanos = flow.startFrame() * frameNanos;
      if (flow.everyNanos() == Flow.SATURATED) {
        agenda.at(startNanos, () -> tell(flow.from(), FlowProgram::saturate));
      } else {
        offerAt(index, startNanos + random.nextLong(flow.everyNanos()));
      }
    }
  }

  private void offerAt(int index, long trueNanos) {
    Flow flow = flows.get(index);
    if (trueNanos / frameNanos < flow.stopFrame()) {
      agenda.at(
          trueNanos,
          () -> {
            tell(flow.from(), program -> program.offer(index));
            offerAt(index, trueNanos + flow.everyNanos());
          });
    }
  }

  private void tell(int node, Consumer<FlowProgram> call) {
    FlowProgram program = programs.get(node);
    if (program != null) {
      call.accept(program);
    }
  }
}
