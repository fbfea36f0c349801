package org.d3sync.internal.lab.plan;

import java.util.OptionalLong;

/**
 * What each site sends: a reliable reading of so many bytes, so often.
 *
 * @param withinNanos the deadline for {@link #PERCENT} of them, if there is one
 */
public record Demand(int bytes, long everyNanos, OptionalLong withinNanos) {
  public static final int PERCENT = 95;
}
