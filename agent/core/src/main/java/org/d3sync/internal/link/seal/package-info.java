/**
 * The secure air: a radio that seals what it sends and opens what it hears. See docs/security.md.
 */
@NullMarked
package org.d3sync.internal.link.seal;

import org.jspecify.annotations.NullMarked;
