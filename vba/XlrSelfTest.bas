Attribute VB_Name = "XlrSelfTest"
' Tries, in a new workbook, what only Excel itself can show. The figures are those of Mack (1993)
' for the Taylor-Ashe triangle.
Option Explicit
Option Private Module

Private Const TRIANGLE_CELLS As String = "Data!A1:K11"
Private Const ESTIMATE_CALL As String = "RESERVE_ESTIMATE(Data!A1:K11)"
Private Const IS_PUBLISHED As String = "=ROUND(RESERVE_ESTIMATE(Data!A1:K11),0)=18680856"

Private resultSheet As Worksheet
Private dataSheet As Worksheet
Private trialSheet As Worksheet
Private checkCount As Long
Private failureCount As Long

Public Sub XlreserveSelfTest()
    Dim example As Variant
    Dim refusal As String

    AskPython "example_triangle", Array(), example, refusal
    If refusal <> "" Then
        MsgBox refusal, vbExclamation, DIALOG_TITLE
        Exit Sub
    End If
    PrepareBook example

    On Error GoTo Failed
    CheckResults
    CheckRefusals
    CheckEdits
    StopPython
    CheckFormula "Python starts again after it is stopped", IS_PUBLISHED
    ReportCheck "The Function Wizard has its text", WizardHasText(), _
        "Auto_Open did not run, or Excel refused MacroOptions."
    CheckInsertion

    resultSheet.Select
    resultSheet.Parent.Saved = True
    MsgBox CStr(checkCount - failureCount) & " of " & CStr(checkCount) & " checks passed.", _
        IIf(failureCount = 0, vbInformation, vbExclamation), DIALOG_TITLE
    Set resultSheet = Nothing
    Set dataSheet = Nothing
    Set trialSheet = Nothing
    Exit Sub
Failed:
    ReportCheck "The self-test runs to its end", False, Err.Description
    Resume Next
End Sub

Private Sub PrepareBook(ByVal example As Variant)
    Dim book As Workbook

    Set book = Application.Workbooks.Add(xlWBATWorksheet)
    Set resultSheet = book.Worksheets(1)
    Set dataSheet = book.Worksheets.Add(After:=resultSheet)
    Set trialSheet = book.Worksheets.Add(After:=dataSheet)
    resultSheet.Name = "Self-test"
    dataSheet.Name = "Data"
    trialSheet.Name = "Trials"
    dataSheet.Range("A1:K11").Value2 = example
    resultSheet.Range("A1").Value2 = "xlreserve " & BUILT_VERSION & " in Excel " _
        & Application.Version & ", build " & CStr(Application.Build) _
        & IIf(HasDynamicArrays(), ", with", ", without") & " dynamic arrays"
    resultSheet.Range("A1").Font.Bold = True
    resultSheet.Range("A1").ColumnWidth = 64
    checkCount = 0
    failureCount = 0
End Sub

Private Sub CheckResults()
    CheckFormula "The add-in and the Python package are the same release", _
        "=RESERVE_VERSION()=""" & BUILT_VERSION & """"
    CheckFormula "The chain-ladder reserve is the published one", IS_PUBLISHED
    CheckFormula "An argument can be left out", _
        "=RESERVE_ESTIMATE(" & TRIANGLE_CELLS & ",,0.03)<" & ESTIMATE_CALL
    CheckFormula "Whole columns can be selected", "=RESERVE_ESTIMATE(Data!A:K)=" & ESTIMATE_CALL
    EnterFormula trialSheet.Range("E1:L12"), "=RESERVE_SUMMARY(" & TRIANGLE_CELLS & ")", _
        Not HasDynamicArrays()
    CheckFormula "A table fills its cells, with the published standard error", _
        "=AND(E12=""Total"",ROUND(J12,0)=2447095)"
End Sub

Private Sub CheckRefusals()
    Const EXPLAINED As String = "=ISNUMBER(FIND(""Did you mean mack"",RESERVE_WHY(A3)))"

    EnterFormula trialSheet.Range("A3"), "=RESERVE_ESTIMATE(" & TRIANGLE_CELLS & ",""mak"")", False
    CheckFormula "A refusal is an error that IFERROR sees", "=IFERROR(A3,""caught"")=""caught"""
    CheckFormula "RESERVE_WHY gives its message", EXPLAINED
    ForgetRefusals
    CheckFormula "RESERVE_WHY gives it as after reopening the workbook", EXPLAINED
End Sub

Private Sub CheckEdits()
    Dim amount As Double

    EnterFormula trialSheet.Range("A4"), "=" & ESTIMATE_CALL, False
    amount = dataSheet.Range("B11").Value2
    dataSheet.Range("B11").Value2 = 2 * amount
    ' Doubling the newest origin's only amount adds its reserve once more.
    CheckFormula "A formula follows an edit", "=ABS(A4-18680856-4625811)<2"
    dataSheet.Range("B11").Value2 = CVErr(xlErrRef)
    CheckFormula "An error in the triangle is not read as a blank", _
        "=ISNUMBER(FIND(""#REF!"",RESERVE_WHY(A4)))"
    dataSheet.Range("B11").Value2 = amount
End Sub

Private Sub CheckInsertion()
    Dim book As Workbook
    Dim refusal As String
    Dim links As Variant
    Dim link As Variant
    Dim strayLinks As String
    Dim entry As Variant
    Dim found As Boolean

    Set book = dataSheet.Parent
    InsertSheets "analysis", "", dataSheet.Range("A1:K11"), "", refusal
    ReportCheck "Analyse selection adds its sheets", refusal = "", refusal
    If refusal <> "" Then Exit Sub

    links = book.LinkSources(xlExcelLinks)
    If IsArray(links) Then
        For Each link In links
            If InStr(1, link, ThisWorkbook.Name, vbTextCompare) = 0 Then strayLinks = strayLinks & link
        Next link
    End If
    ReportCheck "They link to no other file", strayLinks = "", strayLinks
    For Each entry In ReserveFormulas(book.Worksheets(4))
        If InStr(entry(1), "Data!") + InStr(entry(1), "'Data'!") > 0 Then found = True
    Next entry
    ReportCheck "Their formulas use the selected cells", found, "No formula refers to the sheet Data."
End Sub

' The formula should give TRUE.
Private Sub CheckFormula(ByVal title As String, ByVal formulaText As String)
    Dim cell As Range
    Dim passed As Boolean

    Set cell = trialSheet.Range("A1")
    cell.ClearContents
    EnterFormula cell, formulaText, False
    Application.Calculate
    If VarType(cell.Value2) = vbBoolean Then passed = cell.Value2
    ReportCheck title, passed, "Got " & cell.Text & " from " & formulaText
End Sub

Private Sub ReportCheck(ByVal title As String, ByVal passed As Boolean, ByVal detail As String)
    checkCount = checkCount + 1
    resultSheet.Cells(checkCount + 2, 1).Value2 = title
    resultSheet.Cells(checkCount + 2, 2).Value2 = IIf(passed, "passed", "FAILED")
    If Not passed Then
        failureCount = failureCount + 1
        ' The apostrophe keeps it text, whatever it starts with.
        resultSheet.Cells(checkCount + 2, 3).Value2 = "'" & detail
    End If
End Sub
