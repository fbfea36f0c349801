package org.d3sync.internal.lab.topology;

import java.util.OptionalDouble;
import java.util.function.Function;
import org.d3sync.internal.config.syntax.InputException;

/**
 * One position as a file gives it.
 *
 * @param east metres, or degrees of longitude
 * @param north metres, or degrees of latitude
 * @param error makes a complaint that points to its place in the file
 */
record Place(
    String name,
    double east,
    double north,
    OptionalDouble heightMetres,
    Function<String, InputException> error) {}
