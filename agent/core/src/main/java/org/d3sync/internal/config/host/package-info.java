/** What a node file takes from the machine: its names and the places of its sockets. */
@NullMarked
package org.d3sync.internal.config.host;

import org.jspecify.annotations.NullMarked;
