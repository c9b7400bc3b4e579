#include "job/optics/table_file.h"

#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "casimir/mesh.h"
#include "formats/encoding.h"

/* Makes the text valid UTF-8, taking other bytes as Latin-1, and gives the minus sign of word
 * processors as ASCII. */
static void add_plainly(Text *plain, const char *text) {
    enum { MINUS_SIGN = 0x2212 };
    text_add(plain, "");
    while (*text) {
        uint32_t code;
        char encoded[UTF8_LONGEST];
        size_t length = utf8_decode(text, &code);
        const char *end = utf8_encode(encoded, code == MINUS_SIGN ? '-' : code);
        text_append(plain, encoded, (size_t)(end - encoded));
        text += length ? length : 1;
    }
}

static bool is_refractiveindex_yaml(const char *text) {
    const char *key = strncmp(text, "DATA:", 5) ? strstr(text, "\nDATA:") : text;
    return key && strstr(key, "type:");
}

static CasimirStatus read_text(const char *text, const Layout *given, Measurements *data,
                               CasimirError *error) {
    if (!text[strspn(text, " \t\n")])
        return casimir_fail(error, CASIMIR_INVALID, NULL, "It is empty. Give a table of data.");
    if (!is_refractiveindex_yaml(text))
        return delimited_read(text, 1, given, data, error);
    if (given->count)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "A refractiveindex.info file names its own columns. Remove "
                            "\"columns\".");
    return refractiveindex_read(text, data, error);
}

static bool starts_with(CasimirBytes content, const char *signature) {
    return content.size >= strlen(signature) && !memcmp(content.data, signature, strlen(signature));
}

CasimirStatus table_file_read(CasimirBytes content, const Layout *given, Measurements *data,
                              CasimirError *error) {
    if (content.size > TABLE_FILE_MAX_BYTES)
        return casimir_fail(error, CASIMIR_TOO_LARGE, NULL,
                            "The file has %zu bytes, and the limit is %d. Thin it out.",
                            content.size, TABLE_FILE_MAX_BYTES);
    if (starts_with(content, "PK\3\4") || starts_with(content, "\xD0\xCF\x11\xE0"))
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "This is a workbook or an archive. Save the sheet as CSV.");
    CasimirBytes decoded;
    if (casimir_text_decode(content.data, content.size, &decoded, error))
        return error->status;
    Text plain = {0};
    add_plainly(&plain, decoded.data);
    free(decoded.data);
    CasimirStatus status = plain.failed ? fail_no_memory(error) : CASIMIR_OK;
    if (!status) {
        plain.data[text_drop_invisibles(plain.data, plain.size)] = '\0';
        status = read_text(plain.data, given, data, error);
    }
    free(plain.data);
    return status;
}
