package io.factorstream.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jwt.JWT;
import io.micronaut.context.BeanProvider;
import io.micronaut.http.HttpHeaders;
import io.micronaut.http.HttpRequest;
import io.micronaut.security.authentication.Authentication;
import io.micronaut.security.token.jwt.validator.ReactiveJsonWebTokenValidator;
import jakarta.inject.Singleton;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Finds what a request's credential allows. Micronaut Security checks a token's signature and claims. */
@Singleton
final class Authenticator {
    static final String KEY_HEADER = "X-API-Key";

    private static final String BEARER = "Bearer ";
    private static final Duration JWKS_PATIENCE = Duration.ofSeconds(10);

    private final List<Key> keys = new ArrayList<>();
    private final @Nullable ReactiveJsonWebTokenValidator<JWT, HttpRequest<?>> tokens;

    /** Digests have one length, so comparing them gives away neither a key's start nor its length. */
    private record Key(byte[] digest, Access access) {}

    Authenticator(HttpSettings settings, BeanProvider<ReactiveJsonWebTokenValidator<JWT, HttpRequest<?>>> validator) {
        settings.credentials().keys().forEach((key, access) -> keys.add(new Key(digest(key), access)));
        tokens = settings.credentials().takesTokens() ? validator.get() : null;
    }

    /** Empty if the credential is missing or not valid. */
    CompletableFuture<Optional<Access>> accessOf(Call call) {
        String credential = credentialOf(call);
        Optional<Access> access = credential == null ? Optional.empty() : ofKey(credential);
        if (credential == null || access.isPresent() || tokens == null) {
            return CompletableFuture.completedFuture(access);
        }
        return Mono.defer(() -> Mono.from(tokens.validateToken(credential, call.request())))
                .map(caller -> Optional.of(ofClaims(caller)))
                .timeout(JWKS_PATIENCE)
                .onErrorComplete()
                .defaultIfEmpty(Optional.empty())
                .toFuture();
    }

    private static @Nullable String credentialOf(Call call) {
        String authorization = call.header(HttpHeaders.AUTHORIZATION);
        return authorization != null && authorization.regionMatches(true, 0, BEARER, 0, BEARER.length())
                ? authorization.substring(BEARER.length()).strip()
                : call.header(KEY_HEADER);
    }

    private Optional<Access> ofKey(String credential) {
        byte[] digest = digest(credential);
        Access found = null;
        for (Key key : keys) {
            if (MessageDigest.isEqual(key.digest(), digest)) {
                found = key.access();
            }
        }
        return Optional.ofNullable(found);
    }

    private static Access ofClaims(Authentication caller) {
        Set<String> words = new HashSet<>();
        for (String name : List.of("roles", "scope")) {
            Object claim = caller.getAttributes().get(name);
            if (claim instanceof Collection<?> list) {
                list.forEach(word -> words.add(String.valueOf(word)));
            } else if (claim instanceof String text) {
                words.addAll(List.of(text.split("[ ,]", -1)));
            }
        }
        return Stream.of(Access.ADMIN, Access.WRITE, Access.READ)
                .filter(access -> words.contains(access.label()))
                .findFirst()
                .orElse(Access.NONE);
    }

    private static byte[] digest(String key) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(key.getBytes(UTF_8));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
