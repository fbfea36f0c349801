/** How strong a packet arrives, from where the stations stand. See docs/physical-air.md. */
@NullMarked
package org.d3sync.internal.sim.physics;

import org.jspecify.annotations.NullMarked;
