/** A node's side of remote control: single requests, and changes of the whole network. */
@NullMarked
package org.d3sync.internal.steering;

import org.jspecify.annotations.NullMarked;
