/** The network's key file. */
@NullMarked
package org.d3sync.internal.config.key;

import org.jspecify.annotations.NullMarked;
