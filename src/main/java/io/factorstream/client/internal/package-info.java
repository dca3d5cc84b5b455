/** What the client and the service share for reading the prediction topics. Not for use by other programs. */
package io.factorstream.client.internal;
