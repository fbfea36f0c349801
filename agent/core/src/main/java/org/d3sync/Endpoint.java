package org.d3sync;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.d3sync.internal.link.NodeId;

/**
 * What a program needs of a node. A {@link Node} is one, and so is a simulated node of the JUnit
 * extension, so a program that keeps to this interface runs unchanged on a Pi and in virtual time.
 *
 * <p>Such a program never sleeps or waits. It reacts: to arrivals, to fates and to timers, all of
 * which come on one thread. Window and turn listeners have another. Only d3sync implements this
 * interface, and a later release may add methods.
 */
public interface Endpoint {
  /** In place of a receiver's ID: the nearest gateway, and another if that one dies. */
  int GATEWAY = NodeId.GATEWAY;

  /**
   * Gives the address at which others reach this node.
   *
   * @return its ID on the air, from 1 to 0xFFFFFE
   */
  int id();

  /**
   * Gives the size up to which a message of port 0 needs only one packet to a neighbour.
   *
   * @param delivery how the message travels
   * @return the bytes of content in one packet
   */
  int packetBytes(Delivery delivery);

  /**
   * As {@link Node#broadcast(byte[])}.
   *
   * @param bytes the content
   * @return its fate
   * @throws InterruptedException if interrupted while waiting for room
   */
  CompletableFuture<Fate> broadcast(byte[] bytes) throws InterruptedException;

  /**
   * As {@link Node#send(int, byte[])}.
   *
   * @param receiverId the other node's {@link #id}
   * @param bytes the content
   * @return its fate
   * @throws InterruptedException if interrupted while waiting for room
   */
  CompletableFuture<Fate> send(int receiverId, byte[] bytes) throws InterruptedException;

  /**
   * As {@link Node#sendReliably(int, byte[])}.
   *
   * @param receiverId the other node's {@link #id}
   * @param bytes the content
   * @return its fate
   * @throws InterruptedException if interrupted while waiting for room
   */
  CompletableFuture<Fate> sendReliably(int receiverId, byte[] bytes) throws InterruptedException;

  /**
   * Stores a reliable message on this node's disk, and tries for so long to deliver it, through
   * outages and restarts. The kept messages for one port and receiver arrive once and in order.
   * Waits for room in the store as long as it takes.
   *
   * @param receiverId the other node's {@link #id}, or {@link #GATEWAY}
   * @param bytes the content
   * @param duration up to 365 days
   * @return its ticket for {@link #fateOf}, once it is on the disk. It fails with an {@link
   *     java.io.IOException} that names the cure if the node has no store, or stops first
   * @throws IllegalArgumentException if the ID, the length or the duration is out of range, or this
   *     is a view for the {@link #latest}
   * @throws InterruptedException if interrupted while waiting for room
   */
  CompletableFuture<Long> keep(int receiverId, byte[] bytes, Duration duration)
      throws InterruptedException;

  /**
   * Fetches the fate of a kept message, also one of an earlier run. It is {@link Fate#STOPPED} if
   * the node stops while it still keeps the message; its next run then goes on with it.
   *
   * @param ticket what {@link #keep} gave
   * @return the fate, or nothing unless the message still waits or is among the last 10,000
   */
  Optional<CompletableFuture<Fate>> fateOf(long ticket);

  /**
   * As {@link Node#receive}. On a simulated node, only the test itself may wait, and virtual time
   * then passes.
   *
   * @param timeout the longest wait
   * @return the arrival, or nothing at the timeout
   * @throws InterruptedException if interrupted while waiting
   */
  Optional<Arrival> receive(Duration timeout) throws InterruptedException;

  /**
   * Has each arrival of this port handed to the listener, in place of {@link #receive}. A reliable
   * message stays on the disk until the listener has returned.
   *
   * @param listener replaces an earlier one
   */
  void onArrival(ArrivalListener listener);

  /**
   * As {@link Node#addWindowListener}. The window's end is on the clock of {@link #nanoTime}.
   *
   * @param listener adding it again changes nothing
   */
  void addWindowListener(WindowListener listener);

  /**
   * Ends the calls to a listener.
   *
   * @param listener one that was not added is ignored
   */
  void removeWindowListener(WindowListener listener);

  /**
   * As {@link #addWindowListener}, but for each turn. In a ring a window is one turn. In a mesh
   * each of its cells is one, and they are spread over the frame.
   *
   * @param listener adding it again changes nothing
   */
  void addTurnListener(TurnListener listener);

  /**
   * Ends the calls to a listener.
   *
   * @param listener one that was not added is ignored
   */
  void removeTurnListener(TurnListener listener);

  /**
   * Reads the clock that the nodes of a mesh share, without waiting.
   *
   * @return the time, or nothing in a ring and while the node is not part of a mesh
   */
  Optional<NetworkTime> networkTime();

  /**
   * Reads the node's state without waiting.
   *
   * @return the latest status
   */
  Status status();

  /**
   * Runs a task once, unless the node stops first.
   *
   * @param delay from now
   * @param task may schedule itself again
   * @return what cancels it
   */
  Future<?> schedule(Duration delay, Task task);

  /**
   * Reads the clock of timers and windows: {@link System#nanoTime} on a real node.
   *
   * @return nanoseconds from an arbitrary origin
   */
  long nanoTime();

  /**
   * Gives a view that sends and receives on another port, with queues of its own.
   *
   * @param port from 0, which is this node's own, to 255
   * @return the view
   */
  Endpoint port(int port);

  /**
   * Gives a view whose messages no program is given after their expiry. One that expires before its
   * sender knows more of it ends as {@link Fate#EXPIRED}.
   *
   * @param expiry from the call that sends
   * @return the view
   */
  Endpoint expiringAfter(Duration expiry);

  /**
   * Gives a view for states, of which only the newest matters. Each of its messages replaces those
   * of its kind that still wait for the same port and receiver, which end as {@link Fate#REPLACED}.
   *
   * @return the view
   */
  Endpoint latest();

  /** Work for a timer. */
  @FunctionalInterface
  interface Task {
    /**
     * Does the work.
     *
     * @throws Exception is logged by a real node, and fails the test on a simulated one
     */
    void run() throws Exception;
  }

  /** Takes the arrivals of a port. */
  @FunctionalInterface
  interface ArrivalListener {
    /**
     * Takes one.
     *
     * @param arrival a message or a gap
     * @throws Exception is logged by a real node, and fails the test on a simulated one
     */
    void onArrival(Arrival arrival) throws Exception;
  }
}
