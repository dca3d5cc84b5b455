/**
 * The page that {@code evaluate --report} writes. Read {@link Report} first.
 */
package io.factorstream.cli.report;
