/** {@code d3sync network}: shows and changes a whole network through its broker. */
@NullMarked
package org.d3sync.internal.cli.network;

import org.jspecify.annotations.NullMarked;
