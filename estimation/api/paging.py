from rest_framework.pagination import PageNumberPagination


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


class ValuePages(Pages):
    page_size = 5000  # every state of EQ-5D-5L on one page
    max_page_size = 100_000
