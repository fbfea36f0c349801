/** Makes up networks, loads and faults from a seed, with what each network must still achieve. */
@NullMarked
package org.d3sync.internal.lab.storm;

import org.jspecify.annotations.NullMarked;
