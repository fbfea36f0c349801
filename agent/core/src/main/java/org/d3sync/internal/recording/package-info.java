/**
 * Records what crosses an agent's boundary, and replays it. The format is in
 * docs/recording-format.md.
 */
@NullMarked
package org.d3sync.internal.recording;

import org.jspecify.annotations.NullMarked;
