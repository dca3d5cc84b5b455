package io.factorstream.http;

import io.factorstream.model.Attributes;

/** The circumstances and the time of the rating that is predicted. */
record Occasion(Attributes context, long time) {}
