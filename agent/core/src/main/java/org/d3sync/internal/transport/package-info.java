/**
 * Envelopes to a neighbour: packing, fragments, acknowledgement and retry. All of it runs on the
 * timing thread, and allocates only when it needs more buffers than it ever has.
 */
@NullMarked
package org.d3sync.internal.transport;

import org.jspecify.annotations.NullMarked;
