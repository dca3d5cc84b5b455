/**
 * The routes that list the model's versions, roll one back and pause sweeps. Read {@link VersionRoutes} first.
 */
package io.factorstream.http.admin;
