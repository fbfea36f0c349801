/** Holds a radio and a frame to the rules of a region. */
@NullMarked
package org.d3sync.internal.config.region;

import org.jspecify.annotations.NullMarked;
