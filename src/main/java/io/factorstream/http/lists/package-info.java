/**
 * What a request asks of a list, and whom the list is for. Read {@link ListRequest} first.
 */
package io.factorstream.http.lists;
