package org.d3sync.internal.mailbox;

/**
 * Reliable messages of which none is sent after one has failed, however late it is queued. A stream
 * that must never have a hole, such as a file, gives all its messages the same series.
 */
public final class Series {
  volatile boolean broken;
}
