/** The {@code [mqtt]} table, and the address of a broker. */
@NullMarked
package org.d3sync.internal.config.mqtt;

import org.jspecify.annotations.NullMarked;
