/** The {@code [network]} table and the slot that it may leave out. */
@NullMarked
package org.d3sync.internal.config.network;

import org.jspecify.annotations.NullMarked;
