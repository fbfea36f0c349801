/** What users type, whatever it means: TOML, units, spelling, and errors that name the cure. */
@NullMarked
package org.d3sync.internal.config.syntax;

import org.jspecify.annotations.NullMarked;
