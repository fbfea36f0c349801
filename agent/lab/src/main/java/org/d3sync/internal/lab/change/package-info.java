/** The desk's side of a change of a whole network, for live and for simulated nodes. */
@NullMarked
package org.d3sync.internal.lab.change;

import org.jspecify.annotations.NullMarked;
