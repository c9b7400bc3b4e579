/* The socket that the service listens on. */
#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "http/request.h"

typedef union Address {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} Address;

bool ipv4_is_loopback(struct in_addr address) {
    return ntohl(address.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

static bool is_loopback(Address address) {
    if (address.any.sa_family == AF_INET6)
        return memcmp(&address.v6.sin6_addr, &in6addr_loopback, sizeof in6addr_loopback) == 0;
    return address.any.sa_family == AF_INET && ipv4_is_loopback(address.v4.sin_addr);
}

static Address address_of(int socket) {
    Address address = {.v6 = {0}};
    getsockname(socket, &address.any, &(socklen_t){sizeof address});
    return address;
}

bool socket_is_on_loopback(int socket) {
    return is_loopback(address_of(socket));
}

static int listen_at(const struct addrinfo *address) {
    int listener = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (listener < 0 ||
        (setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
         bind(listener, address->ai_addr, address->ai_addrlen) == 0 &&
         listen(listener, SOMAXCONN) == 0))
        return listener;
    int cause = errno;
    close(listener);
    errno = cause;
    return -1;
}

static void write_url(int listener, char url[URL_SIZE]) {
    Address address = address_of(listener);
    char host[INET6_ADDRSTRLEN + 20] = "", port[8] = "";
    getnameinfo(&address.any, sizeof address, host, sizeof host, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    snprintf(url, URL_SIZE, strchr(host, ':') ? "http://[%s]:%s" : "http://%s:%s", host, port);
}

CasimirStatus http_listen(const char *host, int port, bool has_token, int *listener,
                          char url[URL_SIZE], CasimirError *error) {
    char service[8];
    snprintf(service, sizeof service, "%d", port);
    struct addrinfo *found;
    int code = getaddrinfo(strcmp(host, "localhost") == 0 ? "127.0.0.1" : host, service,
                           &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (code)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "--host %s is no address (%s). Give one such as 127.0.0.1.", host,
                            gai_strerror(code));
    Address address = {.v6 = {0}};
    memcpy(&address, found->ai_addr,
           found->ai_addrlen < sizeof address ? found->ai_addrlen : sizeof address);
    bool allowed = has_token || is_loopback(address);
    *listener = allowed ? listen_at(found) : -1;
    int cause = errno;
    freeaddrinfo(found);
    if (!allowed)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "Other machines can reach %s, so the service needs a token. Set "
                            "CASIMIR_TOKEN, or listen on 127.0.0.1.",
                            host);
    if (*listener < 0)
        return casimir_fail(error, CASIMIR_SYSTEM, NULL,
                            "Cannot listen on %s, port %d: %s. Choose another --port or --host.",
                            host, port, strerror(cause));
    write_url(*listener, url);
    return CASIMIR_OK;
}
