#include "http/connection.h"

#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>

#include "support/clock.h"

static const double SLOWEST_BYTES_PER_SECOND = 16384, BRIEF_SECONDS = 2;

struct Connection {
    Connection *next;
    int socket;
    bool surplus;
    _Atomic double deadline;
};

static Connection *add_connection(Http *http, int socket) {
    Connection *connection = malloc(sizeof *connection);
    if (!connection)
        return NULL;
    bool surplus = http->connection_count++ >= http->settings.max_connections;
    *connection =
        (Connection){http->connections, socket, surplus,
                     clock_steady() + (surplus ? BRIEF_SECONDS : http->settings.request_seconds)};
    return http->connections = connection;
}

static void remove_connection(Http *http, Connection *connection) {
    Connection **link = &http->connections;
    while (*link != connection)
        link = &(*link)->next;
    *link = connection->next;
    http->connection_count--;
    free(connection);
}

void connection_notify(void *context, struct MHD_Connection *handle, void **state,
                       enum MHD_ConnectionNotificationCode code) {
    Http *http = context;
    pthread_mutex_lock(&http->connections_mutex);
    if (code == MHD_CONNECTION_NOTIFY_STARTED)
        *state = add_connection(
            http, mhd.get_connection_info(handle, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd);
    else if (*state)
        remove_connection(http, *state);
    pthread_mutex_unlock(&http->connections_mutex);
}

/* NULL if there was no memory for it. */
static Connection *connection_of(const Request *request) {
    return mhd.get_connection_info(request->connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)
        ->socket_context;
}

bool connection_is_surplus(const Request *request) {
    const Connection *connection = connection_of(request);
    return !connection || connection->surplus;
}

bool connection_is_abandoned(const Request *request) {
    const Connection *connection = connection_of(request);
    return connection &&
           poll(&(struct pollfd){.fd = connection->socket, .events = POLLRDHUP}, 1, 0) > 0;
}

void connection_allow(const Request *request, double since, size_t bytes) {
    Connection *connection = connection_of(request);
    if (connection && !connection->surplus)
        connection->deadline = since + request->http->settings.request_seconds +
                               (double)bytes / SLOWEST_BYTES_PER_SECOND;
}

void connection_linger(const Request *request) {
    const Connection *connection = connection_of(request);
    if (!connection)
        return;
    shutdown(connection->socket, SHUT_WR);
    char discarded[1 << 16];
    struct pollfd input = {.fd = connection->socket, .events = POLLIN};
    for (double end = clock_steady() + BRIEF_SECONDS; clock_steady() < end;)
        if (poll(&input, 1, 100) > 0 && recv(input.fd, discarded, sizeof discarded, 0) <= 0)
            break;
}

void http_enforce_deadlines(Http *http) {
    double now = clock_steady();
    pthread_mutex_lock(&http->connections_mutex);
    for (Connection *connection = http->connections; connection; connection = connection->next)
        if (now > connection->deadline)
            shutdown(connection->socket, SHUT_RDWR);
    pthread_mutex_unlock(&http->connections_mutex);
}
