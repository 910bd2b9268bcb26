import io

import openpyxl


def workbook(*sheets, merged=()):
    """An XLSX file. A sheet is a list of rows, or a mapping from addresses to values."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for content in sheets:
        sheet = book.create_sheet()
        if isinstance(content, dict):
            for address, value in content.items():
                sheet[address] = value
        else:
            for row in content:
                sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()
