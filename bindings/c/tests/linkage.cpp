// The header compiles as C++, alone and twice, and its functions link.
#include <xwrt.h>
#include <xwrt.h>

#include <memory>
#include <string>

int main() {
    std::unique_ptr<xwrt_context, decltype(&xwrt_context_free)> context(xwrt_context_new(), xwrt_context_free);
    const std::string xml = "<a><b/><b/></a>";
    xwrt_source *source = nullptr;
    int count = 0;
    auto add_one = [](void *user, const xwrt_result *) { return ++*static_cast<int *>(user), 0; };
    xwrt_source_memory(context.get(), &source, xml.data(), xml.size(), "xml");
    const xwrt_status status = xwrt_query(context.get(), source, "//b", add_one, &count);
    xwrt_source_free(source);
    return status == XWRT_OK && count == 2 ? 0 : 1;
}
