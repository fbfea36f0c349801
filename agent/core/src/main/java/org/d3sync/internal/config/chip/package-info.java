/** The {@code [radio]} keys of each chip, and of its wires. */
@NullMarked
package org.d3sync.internal.config.chip;

import org.jspecify.annotations.NullMarked;
