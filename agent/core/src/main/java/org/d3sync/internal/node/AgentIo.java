package org.d3sync.internal.node;

import java.util.function.BooleanSupplier;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.mac.ring.RulePort;
import org.d3sync.internal.routing.DataPort;

/**
 * All that an agent reads and drives. A recorder wraps it, and a replay stands in for it.
 *
 * @param stop asked at every step; whoever makes it true must wake the timer
 */
public record AgentIo(
    AgentSetup setup,
    SlotTimer timer,
    Radio radio,
    DataPort port,
    CommandPort commands,
    RulePort plugin,
    BooleanSupplier stop) {

  /** Describes an agent without plug-ins. */
  public AgentIo(
      AgentSetup setup,
      SlotTimer timer,
      Radio radio,
      DataPort port,
      CommandPort commands,
      BooleanSupplier stop) {
    this(setup, timer, radio, port, commands, RulePort.NONE, stop);
  }

  /** Describes an agent that gets no commands. */
  public AgentIo(
      AgentSetup setup, SlotTimer timer, Radio radio, DataPort port, BooleanSupplier stop) {
    this(setup, timer, radio, port, CommandPort.NONE, stop);
  }
}
