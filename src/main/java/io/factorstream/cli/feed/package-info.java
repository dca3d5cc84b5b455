/**
 * What commands send to a service, and the wait for its effect. Read {@link Upload} first.
 */
package io.factorstream.cli.feed;
