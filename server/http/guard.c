/* Who may use the service. A browser lets any web page send requests to a local port: the page then
 * shows in Origin, or, if it has pointed its own name at this machine, in Host. */
#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

#include "http/request.h"

enum { NAME_SIZE = 256 };

/* The name in "name:port" or "[address]:port"; empty if anything else follows it. */
static void name_of(const char *authority, char name[NAME_SIZE]) {
    size_t length = *authority == '[' ? strcspn(authority, "]") : strcspn(authority, ":");
    length += authority[length] == ']';
    const char *port = authority + length + (authority[length] == ':');
    bool plain = length < NAME_SIZE && !port[strspn(port, "0123456789")];
    snprintf(name, NAME_SIZE, "%.*s", plain ? (int)length : 0, authority);
}

static bool is_listed(const char *authority, const char *list) {
    char name[NAME_SIZE];
    name_of(authority, name);
    while (list && *(list += strspn(list, ", "))) {
        size_t length = strcspn(list, ", ");
        if ((length == strlen(name) && strncasecmp(list, name, length) == 0) ||
            (length == strlen(authority) && strncasecmp(list, authority, length) == 0))
            return true;
        list += length;
    }
    return false;
}

static bool host_is_allowed(const Http *http, const char *host) {
    const char *list = http->settings.allowed_hosts;
    if (!host || (!http->on_loopback && !list) || is_listed(host, list) ||
        is_listed(host, "localhost,[::1]"))
        return true;
    char name[NAME_SIZE];
    name_of(host, name);
    struct in_addr address;
    return inet_pton(AF_INET, name, &address) == 1 && ipv4_is_loopback(address);
}

static bool origin_is_allowed(const Http *http, const char *origin, const char *host) {
    if (!origin)
        return true;
    const char *authority = strstr(origin, "://");
    return authority && ((host && strcasecmp(authority + 3, host) == 0) ||
                         is_listed(authority + 3, http->settings.allowed_hosts));
}

/* Digests are compared, and in full, so the time tells nothing of the token or its length. */
static bool bears_token(const char *authorization, const char *token) {
    static const char SCHEME[] = "Bearer ";
    if (!authorization || strncasecmp(authorization, SCHEME, sizeof SCHEME - 1) != 0)
        return false;
    const char *offered = authorization + sizeof SCHEME - 1;
    offered += strspn(offered, " ");
    CasimirKey theirs = casimir_key_of(offered, strlen(offered));
    CasimirKey ours = casimir_key_of(token, strlen(token));
    volatile unsigned difference = 0;
    for (size_t i = 0; i < sizeof ours.bytes; i++)
        difference |= ours.bytes[i] ^ theirs.bytes[i];
    return difference == 0;
}

bool guard_admit(Request *request) {
    const Http *http = request->http;
    const char *token = http->settings.token;
    const char *host =
        *request->authority ? request->authority : request_header(request, MHD_HTTP_HEADER_HOST);
    bool private = strncmp(request->path, "/v1", 3) == 0 || strcmp(request->path, "/metrics") == 0;
    if (!host_is_allowed(http, host)) {
        reply_problem(request, MHD_HTTP_FORBIDDEN,
                      "The service does not answer to this Host. Use its own address, or add the "
                      "name to --allowed-hosts.");
    } else if (!origin_is_allowed(http, request_header(request, MHD_HTTP_HEADER_ORIGIN), host)) {
        reply_problem(request, MHD_HTTP_FORBIDDEN,
                      "Pages of this Origin may not use the service. If it is the service's own "
                      "proxy, add its name to --allowed-hosts.");
    } else if (private && token &&
               !bears_token(request_header(request, MHD_HTTP_HEADER_AUTHORIZATION), token)) {
        reply_problem(request, MHD_HTTP_UNAUTHORIZED,
                      "Send the service's token in the header Authorization: Bearer TOKEN.");
        reply_header(request, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Bearer");
    }
    return !request->reply.status;
}
