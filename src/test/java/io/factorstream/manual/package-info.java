/** Keeps the manual true: its generated pages, and its links. Read {@link io.factorstream.manual.ReferenceTest} first. */
package io.factorstream.manual;
