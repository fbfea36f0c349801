/** Boards: each a chip, its wiring and a slot under one name. */
@NullMarked
package org.d3sync.internal.config.board;

import org.jspecify.annotations.NullMarked;
